#pragma once

// Exact signs for points with whole coordinates, at most 2³⁰ apart. Where doubles leave the sign in doubt the
// value is small, so arithmetic modulo 2¹²⁸ gives it whole, however its terms overflow.

#include <array>

#include "physics/vector.hpp"

namespace pliant {

/// `formula` takes the offsets in either number type. `doubt` bounds its rounding error in doubles.
template <std::size_t Count, class Formula>
int exact_sign(const std::array<Vec3i, Count>& offsets, double doubt, const Formula& formula) {
  const auto value_in = [&]<class T>(T) {
    std::array<Vec3<T>, Count> converted{};
    for (std::size_t k = 0; k < Count; ++k) converted[k] = cast<T>(offsets[k]);
    return formula(converted);
  };
  const double rough = value_in(0.0);
  if (abs(rough) > doubt) return rough > 0 ? 1 : -1;
  const auto exact = static_cast<__int128_t>(value_in(__uint128_t{}));
  return int(exact > 0) - int(exact < 0);
}

/// 1 if `point` is in front of the triangle, -1 if it is behind it, and 0 in its plane.
inline int side_of_plane(const Vec3i& a, const Vec3i& b, const Vec3i& c, const Vec3i& point) {
  const std::array offsets{b - a, c - a, point - a};
  const double reach = largest(
      max(max(abs(cast<double>(offsets[0])), abs(cast<double>(offsets[1]))), abs(cast<double>(offsets[2]))));
  return exact_sign(offsets, 1e-14 * reach * reach * reach,
                    [](const auto& p) { return dot(cross(p[0], p[1]), p[2]); });
}

/// Whether `point` is strictly inside the sphere through the corners of a tetrahedron of positive volume.
inline bool is_in_sphere(std::array<Vec3i, 4> corners, const Vec3i& point) {
  double reach = 0;
  for (Vec3i& corner : corners) {
    corner = corner - point;
    reach = max(reach, largest(abs(cast<double>(corner))));
  }
  const auto lifted_volume = [](const auto& p) {
    const auto first = cross(p[0], p[1]), second = cross(p[2], p[3]);
    return dot(p[0], p[0]) * dot(p[1], second) - dot(p[1], p[1]) * dot(p[0], second) +
           dot(p[2], p[2]) * dot(p[3], first) - dot(p[3], p[3]) * dot(p[2], first);
  };
  return exact_sign(corners, 3e-13 * square(square(reach)) * reach, lifted_volume) > 0;
}

}  // namespace pliant
