#pragma once

#include "support/readings.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {

/// A cube of 10 cm and 1,000 points, about the origin, with no gravity. Tables can follow.
inline const std::string embedded_cube = R"(
simulation = { cell_size = 0.01, fps = 10, gravity = [0, 0, 0] }
output = { attributes = ["embedded_position", "rest_position", "plastic_strain", "damage"] }
materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3 }
[[bodies]]
name = "body"
solver = "embedding"
material = "m"
shape = { type = "box", min = [-0.05, -0.05, -0.05], max = [0.05, 0.05, 0.05] }
)";

/// The overrides that make the body a list of points.
inline std::string points_override(const ScratchFolder& folder, const std::vector<Vec3d>& points) {
  std::string text;
  for (const Vec3d& p : points) text += fmt::format("{} {} {}\n", p.x, p.y, p.z);
  return fmt::format("bodies.0.shape={{type=points,file='{}'}}", folder.write("points.txt", text).string());
}

inline std::vector<Vec3d> lattice(const Vec3i& counts, double spacing = 0.01) {
  std::vector<Vec3d> points;
  for (int i = 0; i < counts.x * counts.y * counts.z; ++i) {
    const Vec3i cell{i % counts.x, i / counts.x % counts.y, i / counts.x / counts.y};
    points.push_back(spacing * (cast<double>(cell) - 0.5 * cast<double>(counts - splat(1))));
  }
  return points;
}

}  // namespace pliant::test
