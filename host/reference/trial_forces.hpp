#pragma once

// The forces at the end of an implicit step, had the nodes taken it at given velocities.

#include "reference/lagrangian.hpp"

namespace pliant::reference {

/// From a particle to one node of its stencil.
struct Reach {
  Eigen::Index node;
  double weight;
  Eigen::Vector3d slope;  ///< of the weight
};

struct Trial {
  Eigen::Matrix3Xd node_forces;
  std::vector<Eigen::Vector3d> vertex_forces;  ///< by particle; those on held vertices are not on the nodes
  double top_speed = 0;
};

/// `reaches` are by particle.
Trial try_velocities(const Model& model, const MpmState& state, const Meshes& meshes,
                     const std::vector<std::vector<Reach>>& reaches, const Eigen::Matrix3Xd& velocities,
                     double step);

}  // namespace pliant::reference
