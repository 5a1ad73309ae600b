#include "surface/particle_surface.hpp"

#include <oneapi/tbb/parallel_for.h>

#include "surface/color_field.hpp"
#include "surface/level_set_mesher.hpp"
#include "surface/pieces.hpp"
#include "surface/smoothing.hpp"

namespace pliant::surface {
namespace {

/// Contouring cuts corners by an amount that depends on where the voxels fall. A Newton step onto the field's
/// own surface takes that away. Returns the unit normals.
std::vector<Vec3f> project(QuadMesh& mesh, const ColorField& field) {
  constexpr float longest_step = 0.25;  // voxels; the gradient misleads where two surfaces nearly touch
  std::vector<Vec3f> normals(mesh.vertices.size());
  tbb::parallel_for(std::size_t{0}, normals.size(), [&](std::size_t vertex) {
    const auto [value, gradient] = field.sample(mesh.vertices[vertex]);
    const float slope = length(gradient);
    if (slope < 1e-6F) return;
    normals[vertex] = (1 / slope) * gradient;
    const float step = std::clamp(value / slope, -longest_step, longest_step);
    mesh.vertices[vertex] = mesh.vertices[vertex] - cast<double>(step * normals[vertex]);
  });
  return normals;
}

RenderMesh render_mesh_of(const QuadMesh& mesh, const ColorField& field, double voxel_size) {
  RenderMesh result;
  result.positions.resize(mesh.vertices.size());
  result.velocities.resize(mesh.vertices.size());
  tbb::parallel_for(std::size_t{0}, mesh.vertices.size(), [&](std::size_t vertex) {
    const Vec3f position = cast<float>(voxel_size * mesh.vertices[vertex]);
    const Vec3f velocity = field.velocity(mesh.vertices[vertex]);
    result.positions[vertex] = {position.x, position.y, position.z};
    result.velocities[vertex] = {velocity.x, velocity.y, velocity.z};
  });
  result.triangles.reserve(2 * mesh.quads.size());
  for (const auto& [a, b, c, d] : mesh.quads) {
    if (length(mesh.vertices[a] - mesh.vertices[c]) <= length(mesh.vertices[b] - mesh.vertices[d])) {
      result.triangles.insert(result.triangles.end(), {{a, b, c}, {a, c, d}});
    } else {
      result.triangles.insert(result.triangles.end(), {{a, b, d}, {b, c, d}});
    }
  }
  return result;
}

}  // namespace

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
