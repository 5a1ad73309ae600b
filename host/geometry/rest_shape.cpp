#include "geometry/rest_shape.hpp"

#include <algorithm>
#include <utility>

#include "geometry/fill_lattice.hpp"
#include "geometry/primitive_surface.hpp"
#include "geometry/skin.hpp"
#include "geometry/used_vertices.hpp"

namespace pliant {
namespace {

/// In spacings. It gives the skin about as many vertices as there are particles just under it.
constexpr double longest_skin_edge = 1.7;

TexturedMesh boundary_skin(const TetMesh& mesh) {
  TriangleMesh skin{mesh.vertices, boundary_faces(mesh)};
  keep_used_vertices(skin.vertices, [&](const auto& visit) {
    for (Face& face : skin.faces) std::ranges::for_each(face, visit);
  });
  return {std::move(skin)};
}

TexturedMesh skin_of(const Shape& shape, double longest) {
  if (shape.tets) return split_long_triangles(boundary_skin(*shape.tets), longest);
  if (shape.surface) return split_long_triangles(tidy_skin(*shape.surface, *shape.solid), longest);
  if (shape.solid) return boundary_skin(fill_lattice(shape, longest));
  return {primitive_surface(shape, longest)};
}

}  // namespace

RestShape rest_shape_of(const Shape& shape, double spacing, std::vector<Vec3d> points) {
  return {.points = std::move(points),
          .skin = skin_of(shape, longest_skin_edge * spacing),
          .center = shape.primitive.center,
          .axes = shape.primitive.axes,
          .is_box = !shape.solid && !shape.stretch && shape.primitive.kind == PrimitiveKind::box};
}

RestShape rest_shape_of(const FilledShape& shape) {
  return {.points = shape.mesh.vertices,
          .tets = shape.mesh.tets,
          .skin = {{shape.carried_vertices, shape.faces}, shape.uvs},
          .remark = shape.is_carried() ? shape.remark : ""};
}

}  // namespace pliant
