#pragma once

#include "physics/vector.hpp"

namespace pliant {

/// The point of a triangle that is nearest to another point.
template <class T>
struct TrianglePoint {
  Vec3<T> weights;  ///< of the three corners
  Vec3<T> away;     ///< from it to the other point
};

template <class T>
PLIANT_INLINE TrianglePoint<T> nearest_on_triangle(const Vec3<T>& a, const Vec3<T>& b, const Vec3<T>& c,
                                                   const Vec3<T>& p) {
  const Vec3<T> ab = b - a, bc = c - b, ca = a - c, ap = p - a, bp = p - b, cp = p - c;
  const Vec3<T> normal = cross(ab, bc);
  const Vec3<T> areas{dot(normal, cross(bc, bp)), dot(normal, cross(ca, cp)), dot(normal, cross(ab, ap))};
  const T size = dot(normal, normal);
  // Over the face the offset is along the normal, which stays exact however short the offset is.
  if (smallest(areas) >= T(0) && size > T(0))
    return {(T(1) / size) * areas, (dot(normal, ap) / size) * normal};

  const Vec3<T> along{clamp(dot(ap, ab) / max(dot(ab, ab), T(1e-30)), T(0), T(1)),
                      clamp(dot(bp, bc) / max(dot(bc, bc), T(1e-30)), T(0), T(1)),
                      clamp(dot(cp, ca) / max(dot(ca, ca), T(1e-30)), T(0), T(1))};
  TrianglePoint<T> best{{T(1) - along.x, along.x, T(0)}, ap - along.x * ab};
  const Vec3<T> from_bc = bp - along.y * bc, from_ca = cp - along.z * ca;
  if (dot(from_bc, from_bc) < dot(best.away, best.away)) best = {{T(0), T(1) - along.y, along.y}, from_bc};
  if (dot(from_ca, from_ca) < dot(best.away, best.away)) best = {{along.z, T(0), T(1) - along.z}, from_ca};
  return best;
}

}  // namespace pliant
