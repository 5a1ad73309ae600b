#pragma once

// The sparse grid on which surfaces are found. Voxel (0, 0, 0) is at the world's origin in every frame, so
// material at rest keeps its mesh. Lengths are in voxels.

#include <array>
#include <cmath>
#include <cstdint>

#include "physics/vector.hpp"

namespace pliant::surface {

inline constexpr int block_side = 8;

/// A block's first voxel over block_side.
using BlockKey = std::array<std::int64_t, 3>;

inline Vec3d first_voxel(const BlockKey& key) {
  return double{block_side} * Vec3d{double(key[0]), double(key[1]), double(key[2])};
}

/// The values at a block's voxels and at one layer around them.
struct BlockValues {
  static constexpr int side = block_side + 2;
  static constexpr int padded_side = 12;  ///< a whole number of SIMD registers
  using Row = std::array<float, padded_side>;

  std::array<std::array<Row, side>, side> rows{};

  /// Each index is from -1 to block_side.
  float at(const Vec3i& voxel) const { return rows[voxel.x + 1][voxel.y + 1][voxel.z + 1]; }
};

/// A level set at one place.
struct FieldSample {
  float value;
  Vec3f gradient;
};

/// Unlike std::max, this lets the compiler use SIMD.
inline float positive_part(float value) { return 0.5F * (value + std::abs(value)); }

}  // namespace pliant::surface
