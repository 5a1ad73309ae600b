#pragma once

#include "physics/motion.hpp"

namespace pliant {

enum class PrimitiveKind { plane, box, sphere, cylinder, capsule };

/// A solid placed in the world. In its own frame it is centred, and a plane's normal and the axis of a
/// cylinder or a capsule are +y. A plane is solid behind its normal.
struct Primitive {
  PrimitiveKind kind = PrimitiveKind::plane;
  Vec3d center{};
  Mat3d axes = identity<double>();  ///< a rotation
  /// Box: half of each side. Sphere: (r, r, r). Cylinder and capsule: (r, half of start to end, r).
  Vec3d half_size{};
};

PLIANT_INLINE Primitive moved(const Primitive& shape, const Vec3d& first_pivot, const Placement& at) {
  return {shape.kind, at.pivot + at.rotation * (shape.center - first_pivot), at.rotation * shape.axes,
          shape.half_size};
}

inline Primitive moved(const Primitive& shape, const Motion& motion, double time) {
  return moved(shape, motion.pivot, placement_at(motion, time));
}

template <class T>
struct SurfacePoint {
  T distance;      ///< negative inside
  Vec3<T> normal;  ///< outward, of unit length
};

/// The distance from p to the origin less `radius`. At the origin itself any direction would do.
template <class T>
PLIANT_INLINE SurfacePoint<T> round_surface(const Vec3<T>& p, T radius) {
  const T reach = length(p);
  return {reach - radius, reach > T(0) ? (T(1) / reach) * p : Vec3<T>{T(1), T(0), T(0)}};
}

template <class T>
PLIANT_INLINE SurfacePoint<T> box_surface(const Vec3<T>& p, const Vec3<T>& half_size) {
  const Vec3<T> side{sign_of(p.x), sign_of(p.y), sign_of(p.z)};
  const Vec3<T> beyond = abs(p) - half_size;
  const T most = largest(beyond);
  if (most > T(0)) return round_surface(times(side, max(beyond, splat(T(0)))), T(0));
  if (most == beyond.y) return {most, {T(0), side.y, T(0)}};
  if (most == beyond.x) return {most, {side.x, T(0), T(0)}};
  return {most, {T(0), T(0), side.z}};
}

/// The signed distance and normal at a point given in the primitive's own frame.
template <class T>
PLIANT_INLINE SurfacePoint<T> nearest_surface(PrimitiveKind kind, const Vec3<T>& half_size,
                                              const Vec3<T>& p) {
  switch (kind) {
    case PrimitiveKind::box:
      return box_surface(p, half_size);
    case PrimitiveKind::sphere:
      return round_surface(p, half_size.x);
    case PrimitiveKind::capsule:
      return round_surface(Vec3<T>{p.x, p.y - clamp(p.y, -half_size.y, half_size.y), p.z}, half_size.x);
    case PrimitiveKind::cylinder: {
      // A rectangle in the plane through the axis and the point.
      const SurfacePoint<T> radial = round_surface(Vec3<T>{p.x, T(0), p.z}, T(0));
      const SurfacePoint<T> flat =
          box_surface(Vec3<T>{radial.distance, p.y, T(0)}, Vec3<T>{half_size.x, half_size.y, T(unlimited)});
      return {flat.distance,
              {flat.normal.x * radial.normal.x, flat.normal.y, flat.normal.x * radial.normal.z}};
    }
    case PrimitiveKind::plane:
      break;
  }
  return {p.y, {T(0), T(1), T(0)}};
}

/// The signed distance from a point in the world.
PLIANT_INLINE double signed_distance(const Primitive& shape, const Vec3d& point) {
  return nearest_surface(shape.kind, shape.half_size, transpose(shape.axes) * (point - shape.center))
      .distance;
}

}  // namespace pliant
