#pragma once

#include "physics/matrix.hpp"

namespace pliant {

/// Stands for "no limit" in times and strengths. It is finite as a float too.
inline constexpr double unlimited = 1e30;

/// The rotation by |r| radians about r (Rodrigues' formula).
PLIANT_INLINE Mat3d rotation_matrix(const Vec3d& r) {
  const double angle = length(r);
  if (angle == 0) return identity<double>();
  const Vec3d k = (1 / angle) * r;
  const Mat3d turn{{0, k.z, -k.y}, {-k.z, 0, k.x}, {k.y, -k.x, 0}};
  return identity<double>() + std::sin(angle) * turn + 2 * square(std::sin(angle / 2)) * (turn * turn);
}

/// The prescribed rigid motion of a collider or a grip: a steady turn about a pivot that moves steadily.
struct Motion {
  Vec3d velocity{};          ///< m/s
  Vec3d angular_velocity{};  ///< rad/s
  Vec3d pivot{};             ///< where the pivot is at time 0
  double until = unlimited;  ///< the time at which the motion stops
};

/// Where a motion has taken things: a point that began at X is at pivot + rotation (X - first pivot).
struct Placement {
  Mat3d rotation;
  Vec3d pivot;
};

PLIANT_INLINE Placement placement_at(const Motion& motion, double time) {
  const double t = min(time, motion.until);
  return {rotation_matrix(t * motion.angular_velocity), motion.pivot + t * motion.velocity};
}

/// The velocity, just before `time`, of whatever the motion has carried to a point.
PLIANT_INLINE Vec3d velocity_at(const Motion& motion, double time, const Vec3d& point) {
  if (time > motion.until) return {};
  return motion.velocity + cross(motion.angular_velocity, point - (motion.pivot + time * motion.velocity));
}

}  // namespace pliant
