#include "geometry/sheet.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "geometry/fill_shape.hpp"
#include "geometry/mesh_file.hpp"
#include "geometry/primitive_surface.hpp"
#include "geometry/weld.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double most_sheet_faces = 5e7;
/// A triangle that is lower than this share of its longest side is a line.
constexpr double flattest_sheet_face = 1e-5;

void check_sheet_size(double faces) {
  if (faces <= most_sheet_faces) return;
  throw InputError(
      fmt::format("it would have {:.3g} triangles. Raise `cell_size` or `spacing`, or set `scale` if the "
                  "shape is not in metres",
                  faces));
}

}  // namespace

TexturedMesh load_sheet(const std::filesystem::path& file, const Transform& transform) {
  TexturedMesh sheet = read_textured_mesh(file);
  const Vec3d center = scale_and_center(sheet.mesh, transform.scale);
  sheet = weld(sheet);
  if (sheet.mesh.faces.empty()) throw InputError(file.string() + ": no face has any area");
  for (const Triangle& t : sheet.mesh.triangles()) {
    const double side = max(max(length(t.b - t.a), length(t.c - t.b)), length(t.a - t.c));
    if (2 * length(area_vector(t)) > flattest_sheet_face * side * side) continue;
    const Vec3d place = centroid(t) + center;
    throw InputError(fmt::format(
        "{}: the triangle at ({:.4g}, {:.4g}, {:.4g}) has its corners on one line, so it cannot be cloth",
        file.string(), place.x / transform.scale.x, place.y / transform.scale.y,
        place.z / transform.scale.z));
  }
  for (Vec3d& vertex : sheet.mesh.vertices)
    vertex = transform.rotation * (vertex + center) + transform.translation;
  return sheet;
}

TexturedMesh subdivide(const TexturedMesh& sheet, double spacing) {
  const auto faces = double(sheet.mesh.faces.size());
  const double pieces = std::round(std::sqrt(2 * area(sheet.mesh) / faces) / spacing);
  if (pieces <= 1) return sheet;
  check_sheet_size(faces * pieces * pieces);
  const int n = int(pieces);

  TexturedMesh result{{sheet.mesh.vertices, {}}, {}};
  // A new vertex is named by the old ones that it blends, so that neighbours share those on their edge.
  std::map<std::array<std::pair<int, int>, 3>, int> numbers;
  for (std::size_t f = 0; f < sheet.mesh.faces.size(); ++f) {
    const Face& face = sheet.mesh.faces[f];
    const auto corner = [&](int i, int j) {
      const Vec3i shares{n - i - j, i, j};
      const Vec3d weights = (1.0 / n) * cast<double>(shares);
      if (!sheet.uvs.empty()) result.uvs.push_back(blend_uvs(&sheet.uvs[3 * f], weights));
      std::array<std::pair<int, int>, 3> name;
      for (int k = 0; k < 3; ++k) name[k] = {shares[k], shares[k] > 0 ? face[k] : 0};
      std::ranges::sort(name);
      if (name[2].first == n) return name[2].second;
      const auto [entry, is_new] = numbers.try_emplace(name, int(result.mesh.vertices.size()));
      const Triangle t = sheet.mesh.triangle(face);
      if (is_new) result.mesh.vertices.push_back(t.a + weights.y * (t.b - t.a) + weights.z * (t.c - t.a));
      return entry->second;
    };
    for (int i = 0; i < n; ++i) {
      for (int j = 0; i + j < n; ++j) {
        result.mesh.faces.push_back({corner(i, j), corner(i + 1, j), corner(i, j + 1)});
        if (i + j + 1 < n)
          result.mesh.faces.push_back({corner(i + 1, j), corner(i + 1, j + 1), corner(i, j + 1)});
      }
    }
  }
  return result;
}

TexturedMesh middle_sheet(const Primitive& box, double spacing) {
  const int thin = box.half_size.y <= min(box.half_size.x, box.half_size.z) ? 1
                   : box.half_size.x < box.half_size.z                      ? 0
                                                                            : 2;
  const int u = (thin + 1) % 3, v = (thin + 2) % 3;
  const auto pieces = [&](int axis) { return max(std::round(2 * box.half_size[axis] / spacing), 1.0); };
  check_sheet_size(2 * pieces(u) * pieces(v));
  const int rows = int(pieces(u)), columns = int(pieces(v));

  TexturedMesh sheet;
  for (int i = 0; i <= rows; ++i) {
    for (int j = 0; j <= columns; ++j) {
      sheet.mesh.vertices.push_back(box.center +
                                    (box.half_size[u] * (2.0 * i / rows - 1)) * box.axes.column(u) +
                                    (box.half_size[v] * (2.0 * j / columns - 1)) * box.axes.column(v));
      if (i == 0 || j == 0) continue;
      const int last = i * (columns + 1) + j;
      std::array quad{last, last - columns - 1, last - columns - 2, last - 1};
      // The diagonals alternate, so that it folds alike both ways.
      std::rotate(quad.begin(), quad.begin() + (i + j) % 2, quad.end());
      sheet.mesh.faces.push_back({quad[0], quad[1], quad[2]});
      sheet.mesh.faces.push_back({quad[0], quad[2], quad[3]});
    }
  }
  return sheet;
}

TriangleMesh world_surface(const Shape& shape, double longest_edge) {
  if (shape.solid) {
    // Filling turns every face outward, whatever the file had.
    const FilledShape filled = fill_shape(shape, longest_edge);
    return {filled.is_carried() ? filled.carried_vertices : filled.mesh.vertices, filled.faces};
  }
  const Vec3d size = extent(own_bounds(shape));
  check_sheet_size(8 * dot(size, Vec3d{size.y, size.z, size.x}) / square(longest_edge));
  TriangleMesh surface = primitive_surface(shape, longest_edge);
  for (Vec3d& vertex : surface.vertices) vertex = shape.primitive.center + shape.primitive.axes * vertex;
  return surface;
}

}  // namespace pliant
