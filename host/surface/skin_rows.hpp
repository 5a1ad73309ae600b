#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solvers/shape_matching/skinning.hpp"
#include "surface/link_graph.hpp"

namespace pliant::surface {

class SkinWeights;

/// The tables of the skinning kernel, and what has changed in them.
class SkinRows {
 public:
  struct Point {
    Vec3d rest;
    std::uint32_t fragment;
    bool is_shown = false;  ///< from the start
    std::uint32_t row = 0;
  };

  SkinRows() = default;

  /// Gives each point its row.
  SkinRows(std::span<Point> points, const LinkGraph& graph, std::span<const Vec3d> centers);

  const shape_matching::SkinTables& tables() const { return tables_; }

  void show(std::uint32_t row) {
    std::uint32_t& is_shown = tables_.slices[row / slice_rows].is_shown;
    if (is_shown == 0) note_change(row / slice_rows);
    is_shown = 1;
  }

  /// A fragment's points stop following a particle. No other takes its place, so the weights stay smooth.
  void drop_particle(std::uint32_t fragment, std::uint32_t particle);

  /// The slices that have changed, each once.
  std::span<const std::uint32_t> changes() const { return changes_; }
  void forget_changes();

 private:
  void add_slice(std::span<Point* const> points, const SkinWeights& weights);
  void note_change(std::uint32_t slice);

  shape_matching::SkinTables tables_;
  std::vector<std::uint32_t> first_slice_;  ///< of each fragment, and one more for the end
  std::vector<std::uint32_t> changes_;
  std::vector<bool> is_changed_;
};

}  // namespace pliant::surface
