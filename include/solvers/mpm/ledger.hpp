#pragma once

// MPM's part of a checkpoint, which every back end reads and writes alike. Beside the ledger it has, for each
// particle in the order of the bins: "id"; "position.0" to "position.2", in the fixed point of layout.hpp;
// and each component of the velocity and of `state_arrays`, as "velocity.0" and so on.

#include <algorithm>
#include <string>

#include "solvers/mpm/layout.hpp"
#include "solvers/mpm/model.hpp"

namespace pliant::mpm {

inline std::string component_name(std::string_view array, int component) {
  return std::string(array) + '.' + std::to_string(component);
}

/// In the order of a particle's float columns.
inline std::vector<std::string> column_names() {
  std::vector<std::string> names;
  const auto add = [&names](const StateArray& array) {
    for (int k = 0; k < array.components; ++k) names.push_back(component_name(array.name, k));
  };
  add({"velocity", 3});
  std::ranges::for_each(state_arrays, add);
  return names;
}

/// All of the state but the particles' own arrays.
struct Ledger {
  SolverStatus status;
  double signal_speed = 0;
  float travel = 0, last_travel = 0;  ///< as in Clock
  bool sorted = false;                ///< whether the bins are as binning left them
  std::vector<std::size_t> next_ids;  ///< per body
  std::vector<Vec3d> impulses;

  std::vector<Vec3i> bin_blocks;
  std::vector<std::uint32_t> bin_groups, bin_ends;

  /// The nodes that have unspent friction, each as its block and then its index there, plus 64 in layer 1.
  std::vector<Vec3i> friction_blocks;
  std::vector<std::uint32_t> friction_nodes;
  std::vector<double> friction;
  double friction_unit = 1;  ///< N s

  std::size_t count() const { return bin_ends.empty() ? 0 : bin_ends.back(); }

  /// With their blocks, groups and particles, and no more.
  std::vector<Bin> bins() const {
    std::vector<Bin> all;
    for (std::size_t i = 0; i < bin_ends.size(); ++i)
      all.push_back({bin_blocks[i], bin_groups[i], i > 0 ? bin_ends[i - 1] : 0, bin_ends[i]});
    return all;
  }

  /// Their particles are taken to follow each other.
  void set_bins(const std::vector<Bin>& all) {
    bin_blocks.clear();
    bin_groups.clear();
    bin_ends.clear();
    for (const Bin& bin : all) {
      bin_blocks.push_back(bin.block);
      bin_groups.push_back(bin.group);
      bin_ends.push_back(std::uint32_t(count()) + bin.end - bin.begin);
    }
  }

  void exchange(Archive& archive, const Model& model) {
    exchange_status(archive, status);
    archive.value("signal_speed", signal_speed);
    archive.value("travel", travel);
    archive.value("last_travel", last_travel);
    archive.value("sorted", sorted);
    next_ids.resize(model.bodies.size());
    archive.fixed("next_ids", std::span(next_ids));
    impulses.resize(model.colliders.size() + model.grips.size());
    archive.fixed("impulses", std::span(impulses));

    archive.array("bins.block", bin_blocks);
    archive.array("bins.group", bin_groups);
    archive.array("bins.end", bin_ends);
    const std::size_t groups = first_held_group(model) + model.grips.size();
    archive.require(bin_groups.size() == bin_blocks.size() && bin_ends.size() == bin_blocks.size() &&
                        std::ranges::is_sorted(bin_ends) &&
                        count() == (archive.restoring() ? archive.length("id") : count()) &&
                        std::ranges::all_of(bin_groups, [groups](std::uint32_t g) { return g < groups; }),
                    "its bins do not fit the particles");

    archive.array("friction.block", friction_blocks);
    archive.array("friction.node", friction_nodes);
    archive.array("friction.value", friction);
    archive.value("friction.unit", friction_unit);
    archive.require(friction_blocks.size() == friction.size() && friction_nodes.size() == friction.size(),
                    "its friction does not fit the nodes");
  }
};

}  // namespace pliant::mpm
