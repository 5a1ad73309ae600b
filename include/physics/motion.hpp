#pragma once

#include <vector>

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

/// Turns about x, then y, then z, by angles in radians.
PLIANT_INLINE Mat3d euler_matrix(const Vec3d& angles) {
  return rotation_matrix({0, 0, angles.z}) * rotation_matrix({0, angles.y, 0}) *
         rotation_matrix({angles.x, 0, 0});
}

/// A pose at a time, relative to the shape as the scene placed it. The turn is about the motion's pivot.
struct Keyframe {
  double time = 0;
  Vec3d translation{};
  Vec3d angles{};  ///< as euler_matrix takes them
};

/// The prescribed rigid motion of a collider or a grip: a steady turn about a pivot that moves steadily, or
/// keyframes.
struct Motion {
  Vec3d velocity{};          ///< m/s
  Vec3d angular_velocity{};  ///< rad/s
  Vec3d pivot{};             ///< where the pivot is before any motion
  double until = unlimited;  ///< the time at which the motion stops
  /// In order of time. If there are any, the two velocities are zero and `until` is the last one's time.
  /// Translations and angles are interpolated linearly, so two keyframes can make many whole turns. Before
  /// the first and after the last, the pose stands still.
  std::vector<Keyframe> keyframes;
};

/// Where a motion has taken things: a point that began at X is at pivot + rotation (X - first pivot).
struct Placement {
  Mat3d rotation;
  Vec3d pivot;
};

/// The pose at a time, from one or more keyframes.
template <class Keyframes>
PLIANT_INLINE Keyframe interpolate(const Keyframes& keyframes, double time) {
  const std::size_t passed =
      count_leading(keyframes.size(), [&](std::size_t i) { return keyframes[i].time <= time; });
  const Keyframe from = keyframes[passed > 0 ? passed - 1 : 0];
  const Keyframe to = keyframes[min(passed, keyframes.size() - 1)];
  const double share = to.time > from.time ? (time - from.time) / (to.time - from.time) : 0;
  return {time, from.translation + share * (to.translation - from.translation),
          from.angles + share * (to.angles - from.angles)};
}

/// `steady` has Motion's other members; a kernel keeps the keyframes apart from them.
template <class Steady, class Keyframes>
PLIANT_INLINE Placement placement_at(const Steady& steady, const Keyframes& keyframes, double time) {
  if (keyframes.size() == 0) {
    const double t = min(time, steady.until);
    return {rotation_matrix(t * steady.angular_velocity), steady.pivot + t * steady.velocity};
  }
  const Keyframe pose = interpolate(keyframes, time);
  return {euler_matrix(pose.angles), steady.pivot + pose.translation};
}

inline Placement placement_at(const Motion& motion, double time) {
  return placement_at(motion, motion.keyframes, time);
}

inline bool moves(const Motion& motion) {
  return motion.keyframes.size() > 1 || length(motion.velocity) + length(motion.angular_velocity) > 0;
}

/// The velocity, just before `time`, of whatever the motion has carried to a point.
inline Vec3d velocity_at(const Motion& motion, double time, const Vec3d& point) {
  if (time > motion.until) return {};
  const Placement now = placement_at(motion, time);
  if (motion.keyframes.empty()) return motion.velocity + cross(motion.angular_velocity, point - now.pivot);
  const double moment = 1e-7 * max(motion.until, 1e-9);
  const Placement before = placement_at(motion, time - moment);
  return (1 / moment) * (now.pivot - before.pivot +
                         (now.rotation - before.rotation) * (transpose(now.rotation) * (point - now.pivot)));
}

}  // namespace pliant
