#pragma once

// What an MPM run starts from, in SI units and double precision. Every back end takes the same model.

#include <array>
#include <cstdint>
#include <vector>

#include "physics/contact.hpp"
#include "physics/material_parameters.hpp"
#include "physics/primitive.hpp"
#include "solvers/solver.hpp"
#include "solvers/step_size.hpp"

namespace pliant::mpm {

struct Body {
  MaterialParameters material;
  double point_volume = 0;
  std::vector<Vec3d> positions;    ///< a point's id is its index here
  std::vector<std::int16_t> grip;  ///< per point, the grip that holds it or -1; empty if none is held
  Vec3d center{};                  ///< of mass
  Vec3d velocity{};
  Vec3d angular_velocity{};
};

struct Collider {
  Primitive shape;
  Contact contact = Contact::separate;
  double friction = 0;
  Motion motion;
  double top_speed = 0;  ///< of any part that can meet the material
};

struct Grip {
  std::size_t body = 0;
  Motion motion;
  double release = unlimited;
  double top_speed = 0;  ///< of any held point
};

struct Model {
  StepPolicy policy;
  Vec3d gravity{};
  double rpic_damping = 0;
  double drag = 0;
  /// A point is removed in the step in which it leaves this box.
  Vec3d keep_min = splat(-unlimited), keep_max = splat(unlimited);
  double first_signal_speed = 0;  ///< the fastest wave plus point speed at time 0
  std::vector<Body> bodies;
  std::vector<Collider> colliders;
  std::vector<Grip> grips;
};

inline double top_obstacle_speed(const Model& model) {
  double speed = 0;
  for (const Collider& collider : model.colliders) speed = max(speed, collider.top_speed);
  for (const Grip& grip : model.grips) speed = max(speed, grip.top_speed);
  return speed;
}

/// The signal speed above which a run counts as diverged.
inline double runaway_speed(const Model& model) {
  return runaway_factor * (model.first_signal_speed + top_obstacle_speed(model) + model.policy.fall_speed);
}

/// A node this close to a collider, in cells, is in contact: a floor laid on a plane of nodes holds them.
inline constexpr float contact_slack = 1e-3f;

/// A node keeps the friction that it has earned and not needed, fading over the time in which the fastest
/// signal crosses this many cells. Without such a memory, Coulomb friction feeds the vibration of an undamped
/// body, which then walks down a slope that should hold it (compare Prakash and Clifton 1993). Sliding spends
/// all friction as it is earned, so sliding is not changed, and neither is the angle at which it begins.
inline constexpr float friction_memory = 100;

/// What a particle carries besides its position, its velocity and its id.
inline constexpr std::array<StateArray, 5> state_arrays{{{"velocity_gradient", 9},
                                                         {"displacement_gradient", 9},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

}  // namespace pliant::mpm
