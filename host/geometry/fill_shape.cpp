#include "geometry/fill_shape.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

#include "geometry/bisection.hpp"
#include "geometry/box_delaunay.hpp"
#include "geometry/fill_lattice.hpp"
#include "geometry/fill_surface.hpp"
#include "geometry/primitive_surface.hpp"
#include "geometry/sampling.hpp"
#include "geometry/skin.hpp"
#include "geometry/tet_budget.hpp"
#include "geometry/tetgen_program.hpp"
#include "geometry/triangle_tree.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

// In edge lengths. Each makes the mean edge about one.
constexpr double inner_spacing = 0.8, longest_surface_edge = 1.35, longest_tet_edge = 1.7;
constexpr double tets_per_cubed_edge = 12.5;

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

double volume_error(const TetMesh& mesh, const Shape& shape) { return volume(mesh) / volume(shape) - 1; }

FilledShape with_own_skin(TetMesh mesh) {
  std::vector<Face> faces = boundary_faces(mesh);
  return {std::move(mesh), std::move(faces)};
}

/// Throws SurfaceRefused.
FilledShape fill_within_skin(const Shape& shape, const TexturedMesh& skin, double edge_length) {
  FilledSurface inside =
      fill_surface(skin.mesh, inner_points(shape, skin.mesh, inner_spacing * edge_length),
                   [&](const Vec3d& point) { return !shape.solid || shape.solid->contains(point); });
  if (!(abs(volume_error(inside.mesh, shape)) <= 0.01)) throw SurfaceRefused("TetGen gave the wrong volume");

  FilledShape filled{std::move(inside.mesh), std::move(inside.faces)};
  const std::vector<int> new_index = drop_unused_vertices(filled.mesh);
  for (std::size_t face = 0; face < filled.faces.size(); ++face) {
    const int source = inside.sources[face];
    const Face& corners = skin.mesh.faces[source];
    for (int& vertex : filled.faces[face]) {
      const auto corner = std::ranges::find(corners, vertex) - corners.begin();
      if (!skin.uvs.empty()) filled.uvs.push_back(skin.uvs[3 * source + corner]);
      vertex = new_index[vertex];
    }
  }
  // TetGen's flips around needle-like triangles can leave long edges within. The skin's own are shorter.
  filled.mesh = bisect_long_edges(filled.mesh, longest_tet_edge * edge_length);
  return filled;
}

/// A box needs no faces recovered, and is filled several times faster without TetGen.
FilledShape fill_box(const Shape& shape, double edge_length) {
  const TriangleMesh surface = primitive_surface(shape, longest_surface_edge * edge_length);
  std::vector<Vec3d> points = inner_points(shape, surface, inner_spacing * edge_length);
  points.insert(points.end(), surface.vertices.begin(), surface.vertices.end());
  return with_own_skin(box_delaunay(shape.primitive.half_size, points));
}

/// The skin is carried, unless it is empty.
FilledShape fill_from_lattice(const Shape& shape, TexturedMesh skin, double edge_length,
                              const std::string& reason) {
  TetMesh mesh = fill_lattice(shape, edge_length);
  std::string remark = reason + ", so it is filled from a lattice";
  if (const double error = volume_error(mesh, shape); abs(error) > 0.01) {
    remark += fmt::format(", which misses its volume by {:.1f}%", 100 * abs(error));
  }
  FilledShape filled = skin.mesh.faces.empty()
                           ? with_own_skin(std::move(mesh))
                           : FilledShape{std::move(mesh), std::move(skin.mesh.faces),
                                         std::move(skin.mesh.vertices), std::move(skin.uvs)};
  filled.remark = std::move(remark);
  return filled;
}

FilledShape fill_in_own_frame(const Shape& shape, double edge_length) {
  if (shape.tets) return with_own_skin(bisect_long_edges(*shape.tets, longest_tet_edge * edge_length));
  if (shape.solid && !shape.surface) {
    return fill_from_lattice(shape, {}, edge_length,
                             shape.thickness > 0 ? "it is a shell" : "it is a level set");
  }
  if (!shape.solid && !shape.stretch && shape.primitive.kind == PrimitiveKind::box)
    return fill_box(shape, edge_length);
  const double longest = longest_surface_edge * edge_length;
  TexturedMesh skin;
  std::string flaw;
  if (shape.surface) {
    const TexturedMesh tidy = tidy_skin(*shape.surface, *shape.solid);
    flaw = find_skin_flaw(tidy.mesh);
    skin = split_long_triangles(tidy, longest);
  } else {
    skin.mesh = primitive_surface(shape, longest);
  }
  try {
    if (flaw.empty()) return fill_within_skin(shape, skin, edge_length);
  } catch (const SurfaceRefused& refusal) {
    flaw = refusal.what();
  }
  return fill_from_lattice(shape, std::move(skin), edge_length, flaw);
}

/// The box around a primitive stands in for it. Zero where it is not known.
double rough_area(const Shape& shape) {
  if (shape.surface) return area(shape.surface->mesh);
  if (shape.thickness > 0) return 2 * volume(shape) / shape.thickness;
  const Vec3d size = extent(own_bounds(shape));
  return shape.solid ? 0 : 2 * (size.x * size.y + size.y * size.z + size.z * size.x);
}

}  // namespace

double estimate_tet_count(const Shape& shape, double edge_length) {
  const double edge = lattice_cell(shape, edge_length);
  // A file's own detail is kept, however long the edges may be.
  const std::size_t given = shape.tets      ? shape.tets->tets.size()
                            : shape.surface ? 2 * shape.surface->mesh.faces.size()
                                            : 0;
  // A round rod needs its many sides however thin it is.
  const bool is_round = !shape.solid && shape.primitive.kind != PrimitiveKind::box;
  const double along = (is_round ? 200 : 10) * largest(extent(own_bounds(shape))) / edge;
  const double within = (tets_per_cubed_edge * volume(shape) / edge + 2 * rough_area(shape)) / edge / edge;
  return max(static_cast<double>(given), within + along);
}

FilledShape fill_shape(const Shape& shape, double edge_length) {
  if (shape.cloud) throw InputError("points bound no solid, so they cannot be filled with tetrahedra");
  if (volume(shape) == 0) throw InputError("the shape has no volume to fill with tetrahedra");
  check_tet_count(estimate_tet_count(shape, edge_length), lattice_cell(shape, edge_length));
  FilledShape filled = fill_in_own_frame(shape, edge_length);
  for (std::vector<Vec3d>* vertices : {&filled.mesh.vertices, &filled.carried_vertices}) {
    for (Vec3d& vertex : *vertices) vertex = shape.primitive.center + shape.primitive.axes * vertex;
  }
  if (std::ranges::any_of(filled.mesh.tets,
                          [&](const Tet& tet) { return filled.mesh.volume_of(tet) <= 0; })) {
    throw InputError(
        "the shape's tetrahedra are too thin to be told apart so far from the origin; move it nearer");
  }
  return filled;
}

}  // namespace pliant
