#pragma once

// How a rigid body moves. There are few, so this runs on the host, and only their contacts on the device.

#include "solvers/structured/mesh.hpp"

namespace pliant::structured {

/// A body turns by at most this many radians in a step, at `cfl` = 0.5.
inline constexpr double widest_turn = 0.05;

inline double mass_of(const Body& body) {
  return body.material.density * body.point_volume * double(body.positions.size());
}

/// A body as contact sees it. Impulses act about the pivot: its centre of mass, or a point of its hinge.
struct RigidPose {
  Vec3d pivot;
  Mat3d rotation;
  Vec3d velocity, spin;  ///< of the pivot, and about it
  double inverse_mass;
  Mat3d inverse_inertia;
  bool present;
};

/// The pivot at time 0.
Vec3d first_pivot(const Body& body);

RigidState first_rigid_state(const Body& body);
RigidPose pose_of(const Body& body, const RigidState& state);

/// Gives it an impulse at the pivot and an angular one about it.
void push(const Body& body, const Vec3d& impulse, const Vec3d& angular_impulse, RigidState& state);

void apply_gravity_and_drag(const Model& party, const Body& body, double step, RigidState& state);
void coast(const Body& body, double step, RigidState& state);

/// Puts a held body where its grip is at `end`, with the mean motion of the step. Returns the momentum that
/// it gave up.
Vec3d follow_grip(const Body& body, const Motion& motion, double end, double step, RigidState& state);

double longest_rigid_step(const Model& party, const std::vector<RigidState>& states);

}  // namespace pliant::structured
