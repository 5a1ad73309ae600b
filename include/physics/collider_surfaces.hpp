#pragma once

// The colliders that are not primitives, as the host holds them. Lengths are in metres, in the collider's own
// frame.

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "physics/vector.hpp"

namespace pliant {

/// Triangles that stop material from either side. They need not be closed, connected or consistently wound.
struct MeshSurface {
  std::vector<std::array<std::uint32_t, 3>> triangles;
  /// The vertices in each frame: one frame for a rigid mesh. Frame k is at time k / fps, vertices move in
  /// straight lines between frames, and they rest after the last.
  std::vector<std::vector<Vec3f>> frames;
  double fps = 1;
  double thickness = 0;  ///< half of it lies on each side of the triangles
};

/// How far from its surface a collider's level set must be right, in cells of the simulation.
inline constexpr double level_set_reach = 4;

/// A solid given by signed distances, negative inside. Beyond `level_set_reach` only their sign is right.
struct LevelSet {
  /// Voxel (i, j, k) is at origin + voxel_size (i, j, k), and values between are trilinear.
  Vec3d origin{};
  double voxel_size = 0;
  std::vector<std::byte> nanovdb;  ///< a NanoGrid<float>, to be copied to memory that is aligned to 32 bytes
  /// The same voxels, read through OpenVDB. Any thread may call it.
  std::function<float(const Vec3i&)> voxel;
};

}  // namespace pliant
