#include "surface/ellipsoid_surface.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "surface/ellipsoid_field.hpp"
#include "surface/field_mesh.hpp"
#include "surface/level_set_mesher.hpp"
#include "surface/pieces.hpp"
#include "surface/rounding.hpp"
#include "surface/smoothing.hpp"

namespace pliant::surface {

Surface ellipsoid_surface(const BodyFrame& points, double spacing, const ShapeOptions& options,
                          double least_thickness) {
  constexpr double usual_voxel = 1.0 / 3;  // spacings
  constexpr double thinnest = 0.15;        // voxels; it keeps the two sides of a bent sheet from crossing
  constexpr double bump_radius = 1.5;      // voxels; less than a widened sheet is thick
  const double voxels_per_spacing = 1 / options.voxel_size.value_or(usual_voxel);
  const double voxel_size = spacing / voxels_per_spacing;
  const double point_volume = std::pow(spacing, 3);

  const EllipsoidField field(kernels_of(points, spacing, voxel_size), voxels_per_spacing,
                             std::max(thinnest, least_thickness / voxel_size));
  QuadMesh mesh =
      mesh_level_set(field.surface_blocks(), [&](const BlockKey& block) { return field.level_set(block); });
  const std::vector<Vec3f> normals = project(mesh, field, 3);
  smooth(mesh, normals, options.smoothing * voxels_per_spacing, bump_radius);
  round_off(mesh, normals);
  tbb::parallel_for(std::size_t{0}, mesh.vertices.size(), [&](std::size_t vertex) {
    mesh.vertices[vertex] = field.thinned(mesh.vertices[vertex]);
  });
  const Tally tally = remove_small_pieces(mesh, std::pow(voxel_size, 3), options.min_piece * point_volume,
                                          options.min_bubble * point_volume);
  return {render_mesh_of(mesh, field, voxel_size), tally};
}

}  // namespace pliant::surface
