#pragma once

#include <cmath>
#include <functional>
#include <memory>
#include <utility>

#include "io/run_record.hpp"

namespace pliant::test {

inline ColliderRecord mesh_collider(const Vec3d& center, MeshSurface mesh) {
  Vec3f reach{};
  for (const auto& frame : mesh.frames) {
    for (const Vec3f& vertex : frame) reach = max(reach, abs(vertex));
  }
  return {.name = "a/mesh",
          .shape = {PrimitiveKind::box, center, identity<double>(), cast<double>(reach)},
          .mesh = std::make_shared<const MeshSurface>(std::move(mesh))};
}

/// A level square, in a frame at each height. Its two triangles are wound in opposite ways.
inline MeshSurface square_sheet(float half_side, const std::vector<float>& heights = {0}) {
  MeshSurface mesh{.triangles = {{0, 1, 2}, {0, 3, 2}}};
  for (const float y : heights) {
    mesh.frames.push_back({{-half_side, y, -half_side},
                           {half_side, y, -half_side},
                           {half_side, y, half_side},
                           {-half_side, y, half_side}});
  }
  return mesh;
}

/// An outline of radii and heights, turned about y. No two quadrilaterals share vertices, and the winding
/// alternates.
inline MeshSurface lathed(const std::vector<std::array<float, 2>>& outline, int sides) {
  MeshSurface mesh{.frames = {{}}};
  std::vector<Vec3f>& vertices = mesh.frames[0];
  for (std::size_t ring = 0; ring + 1 < outline.size(); ++ring) {
    for (int side = 0; side < sides; ++side) {
      const auto first = std::uint32_t(vertices.size());
      for (int corner = 0; corner < 4; ++corner) {
        const auto [radius, height] = outline[ring + corner / 2];
        const double angle = 2 * pi * ((side + corner % 2) % sides) / sides;
        vertices.push_back({float(radius * std::cos(angle)), height, float(radius * std::sin(angle))});
      }
      mesh.triangles.push_back({first, first + 1, first + 2});
      mesh.triangles.push_back({first + 1, first + 2, first + 3});
    }
  }
  return mesh;
}

/// Like a real one, it holds true distances only within three voxels of the surface.
inline ColliderRecord level_set_collider(const Vec3d& center, const Vec3d& half_size, double voxel_size,
                                         const std::function<double(const Vec3d&)>& distance) {
  const Vec3d origin = voxel_size * Vec3d{7.3, -2.6, 0.1};
  const auto voxel = [=](const Vec3i& index) {
    return float(clamp(distance(origin + voxel_size * cast<double>(index)), -3 * voxel_size, 3 * voxel_size));
  };
  return {.name = "level set",
          .shape = {PrimitiveKind::box, center, identity<double>(), half_size},
          .level_set = std::make_shared<const LevelSet>(LevelSet{origin, voxel_size, {}, voxel})};
}

}  // namespace pliant::test
