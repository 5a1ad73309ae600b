#pragma once

// What a run starts from, in SI units and double precision. Every back end takes the same model.

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "physics/collider_surfaces.hpp"
#include "physics/contact.hpp"
#include "physics/ellipsoid.hpp"
#include "physics/material_parameters.hpp"
#include "physics/primitive.hpp"
#include "solvers/obstacles/rules.hpp"
#include "solvers/solver.hpp"
#include "solvers/solver_kind.hpp"
#include "solvers/step_size.hpp"

namespace pliant {

/// What a shape-matching body has besides points.
struct OrientedParticles {
  std::vector<Ellipsoid> ellipsoids;
  std::vector<std::array<std::uint32_t, 2>> links;  ///< the lower id first, in rising order
  std::vector<std::uint32_t> left_out;              ///< those that a collider covers at time 0
  /// The second moment of a typical group about its centre, along one axis and per volume of a particle, in
  /// m²: from the particles' centres, and from their own extents.
  double spread = 0, own_spread = 0;
};

namespace coupled {
struct Structure;
struct Coupling;
}  // namespace coupled

namespace elastons {
struct Matter;
}  // namespace elastons

class Team;

struct Body {
  MaterialParameters material;
  double point_volume = 0;
  std::vector<Vec3d> positions;    ///< a point's id is its index here, plus `first_id`
  std::vector<std::int16_t> grip;  ///< per point, the grip that holds it or -1; empty if none is held
  Vec3d center{};                  ///< of mass
  Vec3d velocity{};
  Vec3d angular_velocity{};
  double poured_points = 0;     ///< about how many will be added later
  std::vector<double> volumes;  ///< per point, if they differ; `point_volume` is then their median
  double friction = 0;          ///< against other bodies and itself
  /// Where ranks share the body: how many of its points those before this one hold, and all the others.
  std::size_t first_id = 0, held_elsewhere = 0;
  OrientedParticles oriented;
  /// A Lagrangian body's elements. Its points are their vertices, and its `point_volume` is the largest that
  /// a vertex or an element has.
  std::vector<std::array<int, 4>> tets;
  std::vector<double> tet_volumes;
  std::vector<double> tet_shares;  ///< of its stiffness that each keeps: less than 1 in a sliver
  SolverKind solver = SolverKind::mpm;
  std::shared_ptr<const coupled::Structure> structure;  ///< if `is_structured(solver)`
  std::shared_ptr<const elastons::Matter> matter;       ///< if it is made of elastons

  bool is_meshed() const { return !tet_volumes.empty(); }
  std::size_t first_count() const { return positions.size() + held_elsewhere - oriented.left_out.size(); }
  double volume_of(std::size_t id) const { return volumes.empty() ? point_volume : volumes[id]; }
};

/// A box in a tree that is stored depth first. A walk goes on to the next node, or to `skip` to pass it by.
struct TreeNode {
  Vec3f low, high;
  std::uint32_t first, count;  ///< a leaf's triangles; other nodes have none
  std::uint32_t skip;
};

/// A mesh made ready for searching, in cells.
struct SurfaceTree {
  std::vector<Vec3i> triangles;  ///< in the order of the leaves
  /// One whole tree for each stretch between two frames, with boxes that hold both. A rigid mesh has one.
  std::vector<TreeNode> nodes;
};

struct Collider {
  Primitive shape;  ///< for a mesh or a level set, the box around it
  Contact contact = Contact::separate;
  double friction = 0;
  Motion motion;
  std::shared_ptr<const MeshSurface> mesh;
  std::shared_ptr<const LevelSet> level_set;
  SurfaceTree tree;
  double top_speed = 0;  ///< of any part that can meet the material
  bool cuts = false;     ///< it cuts bodies of elastons, and does not push them

  bool is_thin(double cell_size) const { return pliant::is_thin(*this, cell_size); }

  double stop_time() const {
    const double deforming = mesh ? double(mesh->frames.size() - 1) / mesh->fps : 0;
    return max(moves(motion) ? motion.until : 0, deforming);
  }
};

struct Grip {
  std::size_t body = 0;
  Motion motion;
  double release = unlimited;
  double top_speed = 0;  ///< of any held point
};

struct Model {
  SolverKind solver = SolverKind::mpm;
  StepPolicy policy;
  bool has_time_step = false;  ///< the scene gives one
  bool implicit = false;
  bool exact_solves = false;  ///< linear systems are solved to rounding, as the reference solves them
  Vec3d gravity{};
  double rpic_damping = 0;
  double drag = 0;
  Vec3d wind{};
  /// A point is removed in the step in which it leaves this box.
  Vec3d keep_min = splat(-unlimited), keep_max = splat(unlimited);
  std::vector<Primitive> kill_volumes;  ///< and in which it enters one of these
  double first_signal_speed = 0;        ///< the fastest wave plus point speed at time 0
  double first_point_speed = 0;
  double driven_speed = 0;  ///< the most that a collider has had in motions that have since been replaced
  std::vector<Body> bodies;
  std::vector<Collider> colliders;
  std::vector<Grip> grips;
  std::shared_ptr<const coupled::Coupling> coupling;  ///< if `solver` is `coupled`
  const Team* team = nullptr;                         ///< if several ranks share the run

  void take(const ColliderMove& move) {
    colliders[move.collider].motion = move.motion;
    colliders[move.collider].top_speed = move.top_speed;
    driven_speed = move.driven_speed;
  }
};

/// A particle's size is the cube root of its volume.
inline double typical_size(const Body& body) { return std::cbrt(body.point_volume); }

inline double smallest_size(const Model& model) {
  return typical_size(*std::ranges::min_element(model.bodies, {}, &Body::point_volume));
}

/// In kg. It is the unit of mass in contact between particles.
inline double heaviest_typical_mass(const Model& model) {
  double mass = 0;
  for (const Body& body : model.bodies) mass = max(mass, body.material.density * body.point_volume);
  return mass;
}

/// The top speed of the colliders and grips that are still moving.
inline double obstacle_speed_at(const Model& model, double time) {
  double speed = 0;
  for (const Collider& c : model.colliders) speed = max(speed, time < c.stop_time() ? c.top_speed : 0);
  for (const Grip& g : model.grips)
    speed = max(speed, time < min(g.motion.until, g.release) ? g.top_speed : 0);
  return speed;
}

inline double top_obstacle_speed(const Model& model) {
  double speed = model.driven_speed;
  for (const Collider& collider : model.colliders) speed = max(speed, collider.top_speed);
  for (const Grip& grip : model.grips) speed = max(speed, grip.top_speed);
  return speed;
}

/// The signal speed above which a run counts as diverged.
inline double runaway_speed(const Model& model) {
  return runaway_factor * (model.first_signal_speed + top_obstacle_speed(model) + model.policy.fall_speed);
}

}  // namespace pliant
