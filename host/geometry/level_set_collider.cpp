#include "geometry/level_set_collider.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "geometry/inverse.hpp"
#include "geometry/nano_grid.hpp"
#include "geometry/trilinear.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double most_voxels = 2e8;
constexpr double spare_voxels = 2;  // so that all eight voxels around a point within reach are right

/// The share of the vertices with no voxel beside them that is inside or on the surface.
double measure_loss(const TriangleMesh& surface, const LevelSet& level_set) {
  const auto is_inside = [&](const Vec3i& index) {
    return level_set.voxel(index) < 0.01 * level_set.voxel_size ? 1 : 0;
  };
  const auto lost = std::ranges::count_if(surface.vertices, [&](const Vec3d& vertex) {
    return trilinear(is_inside, (1 / level_set.voxel_size) * vertex) == 0;
  });
  return static_cast<double>(lost) / static_cast<double>(surface.vertices.size());
}

}  // namespace

LevelSetCollider load_level_set_collider(const std::filesystem::path& file, const std::string& grid,
                                         const Transform& transform, double cell_size) {
  const VdbGrid source = VdbGrid::read(file, grid);
  TriangleMesh surface = source.surface();
  if (surface.faces.empty()) throw InputError(file.string() + ": the level set has no surface");
  const Vec3d center = scale_and_center(surface, transform.scale), size = extent(bounds(surface));

  const Mat3d steps = diagonal(transform.scale) * source.steps();
  const double finest = smallest(Vec3d{length(steps.x), length(steps.y), length(steps.z)});
  const double voxel_size = clamp(finest, cell_size / 2, cell_size);
  const double reach = level_set_reach * cell_size + spare_voxels * voxel_size;
  if (const double voxels = area(surface) * 2 * reach / std::pow(voxel_size, 3); !(voxels <= most_voxels)) {
    throw InputError(
        fmt::format("{}: the level set is {:.3g} x {:.3g} x {:.3g} m, which needs {:.3g} voxels. Raise "
                    "`cell_size`, or set `scale` if the file is not in metres",
                    file.string(), size.x, size.y, size.z, voxels));
  }

  const Mat3d to_index = inverted(steps);
  const Vec3d origin = times(transform.scale, source.origin()) - center;
  const VdbGrid distances = VdbGrid::around(surface, voxel_size, reach, [&](const Vec3d& point) {
    return trilinear([&](const Vec3i& index) { return source.voxel(index); }, to_index * (point - origin)) <
           0;
  });
  LevelSetCollider collider{placed_box(center, size + splat(voxel_size), transform),
                            {.voxel_size = voxel_size,
                             .nanovdb = to_nano_grid(distances),
                             .voxel = [distances](const Vec3i& index) { return distances.voxel(index); }}};
  collider.lost_share = measure_loss(surface, collider.level_set);
  return collider;
}

}  // namespace pliant
