#pragma once

// The rules of docs/contact.md, with every particle and node tested against every collider.

#include <optional>

#include "reference/obstacles.hpp"
#include "solvers/mpm/model.hpp"

namespace pliant::reference {

/// The colliders during one step.
class Colliders {
 public:
  Colliders(const Model& model, double time, double step)
      : all_(model.colliders), dx_(model.policy.cell_size), time_(time), step_(step) {}

  struct Sighting {
    std::size_t collider;
    Surface surface;
  };

  bool is_thin(std::size_t collider) const { return all_[collider].is_thin(dx_); }
  Surface surface(std::size_t collider, const Eigen::Vector3d& point) const {
    return nearest_surface(all_[collider], time_, step_, point);
  }

  /// The nearest thin collider within so many cells.
  std::optional<Sighting> nearest_thin(const Eigen::Vector3d& point, double reach) const;

  /// Where a node looks from.
  Eigen::Vector3d eye(const Eigen::Vector3d& node) const {
    return node + dx_ * to_eigen(cast<double>(mpm::sighting_offset()));
  }

  /// Whether a thin collider is between a particle, which sees `own`, and a node, which sees `seen`.
  bool parts(const Eigen::Vector3d& particle, const Sighting& own, const Eigen::Vector3d& node,
             const Sighting& seen) const;

  /// Where a particle that wants to go from one point to another ends up.
  Eigen::Vector3d guard(const Eigen::Vector3d& from, const Eigen::Vector3d& to) const;

 private:
  Eigen::Vector3d slide(std::size_t collider, const Eigen::Vector3d& from, Eigen::Vector3d to) const;

  const std::vector<Collider>& all_;
  double dx_, time_, step_;
};

}  // namespace pliant::reference
