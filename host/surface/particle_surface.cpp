#include "surface/particle_surface.hpp"

#include "surface/color_field.hpp"
#include "surface/field_mesh.hpp"
#include "surface/level_set_mesher.hpp"
#include "surface/pieces.hpp"
#include "surface/smoothing.hpp"

namespace pliant::surface {

Surface particle_surface(const BodyFrame& points, double spacing, const ShapeOptions& options) {
  const double voxels_per_spacing = 1 / options.voxel();
  const double voxel_size = options.voxel() * spacing;
  const double radius = options.radius * voxels_per_spacing;
  const double point_volume = std::pow(spacing, 3);

  const ColorField field(BinnedPoints(points, voxel_size), radius, voxels_per_spacing);
  QuadMesh mesh =
      mesh_level_set(field.surface_blocks(), [&](const BlockKey& block) { return field.level_set(block); });
  const std::vector<Vec3f> normals = project(mesh, field);
  smooth(mesh, normals, options.smoothing * voxels_per_spacing, radius);
  const Tally tally = remove_small_pieces(mesh, std::pow(voxel_size, 3), options.min_piece * point_volume,
                                          options.min_bubble * point_volume);
  return {render_mesh_of(mesh, field, voxel_size), tally};
}

}  // namespace pliant::surface
