#include "geometry/fill_shape.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <utility>

#include "geometry/fill_surface.hpp"
#include "geometry/primitive_surface.hpp"
#include "geometry/sampling.hpp"
#include "geometry/tetgen_program.hpp"
#include "geometry/triangle_tree.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

// In edge lengths. Both make the mean edge a little under one.
constexpr double inner_spacing = 0.8, longest_surface_edge = 1.35;
constexpr double most_tets = 3e7;

/// Blue noise in the shape's own frame, clear of the surface.
std::vector<Vec3d> inner_points(Shape shape, const TriangleMesh& surface, double spacing) {
  shape.primitive.center = {};
  shape.primitive.axes = identity<double>();
  const std::vector<Vec3d> points = sample(shape, spacing, Sampling::poisson, 0).positions;
  const TriangleTree tree(surface.triangles());
  std::vector<char> is_near(points.size());
  tbb::parallel_for(std::size_t{0}, points.size(), [&](std::size_t index) {
    is_near[index] = static_cast<char>(tree.reaches(points[index], 0.45 * spacing));
  });
  std::vector<Vec3d> inner;
  for (std::size_t index = 0; index < points.size(); ++index) {
    if (is_near[index] == 0) inner.push_back(points[index]);
  }
  return inner;
}

}  // namespace

double estimate_tet_count(const Shape& shape, double edge_length) {
  const Vec3d size = (1 / edge_length) * extent(own_bounds(shape));
  return 12.5 * volume(shape) / edge_length / edge_length / edge_length +
         4 * (size.x * size.y + size.y * size.z + size.z * size.x) + 10 * sum(size);
}

FilledShape fill_shape(const Shape& shape, double edge_length) {
  if (shape.cloud || shape.solid) throw InputError("only a primitive can be filled with tetrahedra");
  const double count = estimate_tet_count(shape, edge_length);
  if (!(edge_length > 0 && count <= most_tets)) {
    throw InputError(fmt::format("edges of {:g} m would give {:.3g} tetrahedra", edge_length, count));
  }
  const TriangleMesh surface = primitive_surface(shape, longest_surface_edge * edge_length);
  FilledSurface inside = fill_surface(surface, inner_points(shape, surface, inner_spacing * edge_length),
                                      [](const Vec3d&) { return true; });
  FilledShape filled{std::move(inside.mesh), std::move(inside.faces)};
  const std::vector<int> new_index = drop_unused_vertices(filled.mesh);
  for (Face& face : filled.faces) {
    for (int& vertex : face) vertex = new_index[vertex];
  }
  for (Vec3d& vertex : filled.mesh.vertices) vertex = shape.primitive.center + shape.primitive.axes * vertex;
  return filled;
}

}  // namespace pliant
