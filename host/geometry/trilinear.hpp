#pragma once

#include "physics/vector.hpp"

namespace pliant {

/// The value between voxels, at a place given as an index. `voxel` takes a Vec3i.
template <class Voxel>
double trilinear(const Voxel& voxel, const Vec3d& place) {
  const Vec3d low{std::floor(place.x), std::floor(place.y), std::floor(place.z)};
  double value = 0;
  for (int index = 0; index < 8; ++index) {
    const Vec3i step{index & 1, index >> 1 & 1, index >> 2};
    const Vec3d weights = splat(1.0) - abs(place - low - cast<double>(step));
    value += weights.x * weights.y * weights.z * voxel(cast<int>(low) + step);
  }
  return value;
}

}  // namespace pliant
