#pragma once

// What the reference's MPM carries from one step to the next.

#include <Eigen/Geometry>
#include <array>
#include <map>
#include <set>
#include <utility>

#include "reference/elements.hpp"
#include "solvers/implicit/pace.hpp"
#include "solvers/mpm/model.hpp"

namespace pliant::reference {

using Index = std::array<std::int64_t, 3>;

struct Particle {
  std::size_t body;
  std::int32_t id;
  int grip;
  double mass = 0, volume = 0;
  Eigen::Vector3d position = Eigen::Vector3d::Zero(), velocity = Eigen::Vector3d::Zero();
  Eigen::Matrix3d gradient = Eigen::Matrix3d::Zero();
  MaterialState state;
  std::set<Index> far_nodes;  ///< those of its stencil that are beyond a thin collider
  // What a vertex has from its elements.
  Eigen::Vector3d force = Eigen::Vector3d::Zero();
  double stiffness = 0;
};

inline bool is_held(const Model& model, const Particle& p, double time, double step) {
  return p.grip >= 0 && time + step / 2 < model.grips[p.grip].release;
}

inline bool is_vertex(const Model& model, const Particle& p) {
  return model.bodies[p.body].is_meshed() && std::size_t(p.id) < model.bodies[p.body].positions.size();
}

struct Node {
  double mass = 0;
  Eigen::Vector3d momentum = Eigen::Vector3d::Zero();
  Eigen::Vector3d velocity = Eigen::Vector3d::Zero();
  Eigen::Vector3d solved_velocity = Eigen::Vector3d::Zero();  ///< in an implicit step
  double unspent_friction = 0;                                ///< N s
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
  std::vector<Tetrahedron> elements;
  std::vector<std::vector<Eigen::Quaterniond>> turns;  ///< by body and vertex
  mpm::Pace pace;
};

/// Uses the fast code's layout, and adds what that would round.
void exchange_mpm_state(Archive& archive, const Model& model, MpmState& state);

}  // namespace pliant::reference
