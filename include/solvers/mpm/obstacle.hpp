#pragma once

// Colliders and grips as the kernels see them, with lengths in cells.

#include "solvers/mpm/model.hpp"

namespace pliant::mpm {

struct Obstacle {
  Primitive shape;  ///< in metres; a grip uses only its centre
  Motion motion;
  Contact contact;
  float friction;
  double top_speed;
  double release;
};

/// An obstacle during one step.
struct ObstaclePose {
  Vec3d center;  ///< double, so that offsets from it are exact far from the origin
  Mat3f axes;
  Vec3f half_size;
  /// The velocity at offset d from the centre is velocity + spin d. It is the secant over the step, so a
  /// point that follows it stays on its circle, and a material that follows it is turned and not strained.
  Vec3f velocity;
  Mat3f spin;
  PrimitiveKind kind;
  Contact contact;
  float friction;
  bool active;

  PLIANT_INLINE Vec3f offset_of(const Vec3d& cells) const { return cast<float>(cells - center); }

  template <class T>
  PLIANT_INLINE Vec3<T> velocity_at(const Vec3<T>& offset) const {
    return cast<T>(velocity) + cast<T>(spin) * offset;
  }

  PLIANT_INLINE SurfacePoint<float> surface_near(const Vec3f& offset) const {
    const SurfacePoint<float> local = nearest_surface(kind, half_size, transpose(axes) * offset);
    return {local.distance, axes * local.normal};
  }

  /// The velocity of a grid node after it has met this collider. `credit` is as in contact_velocity.
  PLIANT_INLINE Vec3f collide(const Vec3f& offset, const Vec3f& node_velocity, float& credit) const {
    const SurfacePoint<float> surface = surface_near(offset);
    if (surface.distance > contact_slack) return node_velocity;
    const Vec3f own = velocity_at(offset);
    return own + contact_velocity(contact, friction, surface.normal, node_velocity - own, credit);
  }
};

PLIANT_INLINE ObstaclePose pose_during(const Obstacle& obstacle, double time, double step, double cell_size) {
  const Primitive now = moved(obstacle.shape, obstacle.motion, time);
  const Primitive next = moved(obstacle.shape, obstacle.motion, time + step);
  return {(1 / cell_size) * now.center,
          cast<float>(now.axes),
          cast<float>((1 / cell_size) * now.half_size),
          cast<float>((1 / step) * (next.center - now.center)),
          cast<float>((cell_size / step) * ((next.axes - now.axes) * transpose(now.axes))),
          now.kind,
          obstacle.contact,
          obstacle.friction,
          time + step / 2 < obstacle.release};
}

}  // namespace pliant::mpm
