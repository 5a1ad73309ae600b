#pragma once

#include <random>

#include "physics/vector.hpp"

namespace pliant {

/// Uniform in [0, 1)³. The standard fixes the engine's bits but not its distributions, so none is used.
inline Vec3d random_in_unit_cube(std::mt19937_64& engine) {
  const auto next = [&] { return static_cast<double>(engine() >> 11) * 0x1p-53; };
  return {next(), next(), next()};
}

}  // namespace pliant
