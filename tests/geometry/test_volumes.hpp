#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "physics/vector.hpp"

namespace pliant::test {

struct TestGrid {
  enum class Kind { level_set, fog, vectors };

  std::string name;
  Kind kind = Kind::level_set;
  double voxel_size = 0;
  std::function<double(const Vec3d&)> distance;  ///< from a surface within 1.2 of the origin along each axis
};

/// Writes level sets with a band of three voxels on each side, and other kinds of grid empty.
std::filesystem::path write_vdb(const std::filesystem::path& file, const std::vector<TestGrid>& grids);

/// The unit sphere.
inline TestGrid ball_grid(double voxel_size, const std::string& name = "ball") {
  return {name, TestGrid::Kind::level_set, voxel_size, [](const Vec3d& point) { return length(point) - 1; }};
}

}  // namespace pliant::test
