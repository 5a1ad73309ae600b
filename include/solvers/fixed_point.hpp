#pragma once

// Neighbours read each other's places in fixed point that wraps around. An offset is then as exact anywhere
// as at the origin, as long as it is under 128 sizes.

#include "solvers/lanes.hpp"

namespace pliant {

inline constexpr float fixed_per_size = 0x1p24f, squared_fixed_per_size = fixed_per_size * fixed_per_size;

PLIANT_INLINE Vec3f to_fixed(const Vec3d& sizes) {
  const auto bits = [](double value) {
    const double scaled = clamp(value, -1e11, 1e11) * fixed_per_size;
    return std::bit_cast<float>(std::uint32_t(std::int64_t(scaled + (scaled < 0 ? -0.5 : 0.5))));
  };
  return {bits(sizes.x), bits(sizes.y), bits(sizes.z)};
}

/// In fixed point's own unit.
template <class Lanes, class T>
PLIANT_INLINE Vec3<T> fixed_offset(const Lanes& lanes, const Vec4<T>& from, const Vec4<T>& to) {
  return {lanes.difference(to.xyz.x, from.xyz.x), lanes.difference(to.xyz.y, from.xyz.y),
          lanes.difference(to.xyz.z, from.xyz.z)};
}

}  // namespace pliant
