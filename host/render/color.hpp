#pragma once

#include <array>
#include <cmath>
#include <cstdint>

#include "physics/vector.hpp"

namespace pliant::render {

/// Linear red, green and blue.
using Color = Vec3d;

inline Color mix(const Color& from, const Color& to, double share) { return from + share * (to - from); }

inline Color from_srgb(const std::array<float, 3>& encoded) {
  const auto decode = [](double value) {
    value = clamp(value, 0.0, 1.0);
    return value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
  };
  return {decode(encoded[0]), decode(encoded[1]), decode(encoded[2])};
}

/// One channel as an sRGB byte. Highlights roll off instead of clipping, so that snow keeps its shape.
inline std::uint8_t to_srgb_byte(double linear) {
  constexpr float knee = 0.6F;
  auto value = float(max(linear, 0.0));
  if (value > knee) value = knee + (1 - knee) * std::tanh((value - knee) / (1 - knee));
  const float encoded = value <= 0.0031308F ? 12.92F * value : 1.055F * std::pow(value, 1 / 2.4F) - 0.055F;
  return static_cast<std::uint8_t>(std::lrint(255 * encoded));
}

}  // namespace pliant::render
