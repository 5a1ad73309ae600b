#pragma once

// An ellipsoid about the origin is given by its form E = Σ radius² axis axisᵀ. It reaches √(nᵀ E n) along a
// unit vector n.

#include <cstdint>

#include "physics/matrix.hpp"

namespace pliant {

/// The shape of an oriented particle at rest.
struct Ellipsoid {
  Mat3d axes = identity<double>();  ///< a rotation
  Vec3d radii{};
  double moment = 0;  ///< the mean square distance, along one axis, of the material that it stands for
  std::uint8_t is_outer = 1;  ///< whether any of that is at the surface
};

/// The point that is farthest along a unit vector.
template <class T>
PLIANT_INLINE Vec3<T> farthest_point(const Mat3<T>& form, const Vec3<T>& direction) {
  const Vec3<T> image = form * direction;
  return (T(1) / sqrt(dot(image, direction))) * image;
}

inline constexpr int separation_iterations = 3;

/// The direction in which two ellipsoids are farthest apart, or overlap least, where the second is at
/// `offset`. There the offset is parallel to the sum of their farthest points, if they touch (Perram and
/// Wertheim 1985); each iteration solves for that with the two reaches held.
template <class T>
PLIANT_INLINE Vec3<T> separating_direction(const Mat3<T>& first, const Mat3<T>& second,
                                           const Vec3<T>& offset) {
  Vec3<T> n = normalized(offset);
  for (int iteration = 0; iteration < separation_iterations; ++iteration) {
    const Mat3<T> sum = sqrt(dot(n, second * n)) * first + sqrt(dot(n, first * n)) * second;
    const Mat3<T> s = (T(1) / trace(sum)) * sum;
    n = normalized(Mat3<T>{cross(s.y, s.z), cross(s.z, s.x), cross(s.x, s.y)} * offset);
  }
  return n;
}

}  // namespace pliant
