#pragma once

// What the reference's MPM carries from one step to the next.

#include <array>
#include <map>
#include <set>
#include <utility>

#include "reference/material.hpp"
#include "solvers/mpm/model.hpp"

namespace pliant::reference {

using Index = std::array<std::int64_t, 3>;

struct Particle {
  std::size_t body;
  std::int32_t id;
  int grip;
  double mass, volume;
  Eigen::Vector3d position, velocity;
  Eigen::Matrix3d gradient;
  MaterialState state;
  std::set<Index> far_nodes;  ///< those of its stencil that are beyond a thin collider
};

struct Node {
  double mass = 0;
  Eigen::Vector3d momentum = Eigen::Vector3d::Zero();
  Eigen::Vector3d force = Eigen::Vector3d::Zero();
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero();
  double unspent_friction = 0;  ///< N s
};

/// A node, and whether it is the copy for particles beyond a thin collider.
using Side = std::pair<Index, bool>;

struct MpmState {
  SolverStatus status;
  double signal = 0;  ///< the speed that sizes the next step
  std::vector<Particle> particles;
  std::vector<std::size_t> next_ids;  ///< by body
  std::map<Side, Node> grid;
  std::vector<Eigen::Vector3d> impulses;
};

/// Uses the fast code's layout, and adds what that would round.
void exchange_mpm_state(Archive& archive, const Model& model, MpmState& state);

}  // namespace pliant::reference
