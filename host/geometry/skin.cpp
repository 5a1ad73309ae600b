#include "geometry/skin.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "geometry/box_tree.hpp"
#include "geometry/shells.hpp"
#include "geometry/surface_refinement.hpp"
#include "geometry/tet_mesh.hpp"
#include "geometry/weld.hpp"
#include "physics/triangle.hpp"

namespace pliant {
namespace {

/// 1 if the solid is just behind the triangle and not just before it, -1 if the reverse, and otherwise 0.
int outwardness(const Triangle& triangle, const Solid& solid) {
  const Vec3d area = area_vector(triangle);
  if (length(area) == 0) return 0;
  const Vec3d step = (1e-3 / sqrt(length(area))) * area;
  return int(solid.contains(centroid(triangle) - step)) - int(solid.contains(centroid(triangle) + step));
}

std::string find_edge_flaw(const TriangleMesh& mesh) {
  std::vector<std::pair<std::uint64_t, bool>> sides;
  sides.reserve(3 * mesh.faces.size());
  for (const Face& face : mesh.faces) {
    for (int k = 0; k < 3; ++k) {
      sides.emplace_back(edge_key(face[k], face[(k + 1) % 3]), face[k] < face[(k + 1) % 3]);
    }
  }
  std::ranges::sort(sides);
  int open = 0, branched = 0;
  for (std::size_t first = 0, last = 0; first < sides.size(); first = last) {
    while (last < sides.size() && sides[last].first == sides[first].first) ++last;
    if (last - first == 1) {
      ++open;
    } else if (last - first > 2 || sides[first].second == sides[first + 1].second) {
      ++branched;
    }
  }
  if (open > 0) return fmt::format("its surface is open along {} edges", open);
  return branched > 0 ? fmt::format("its surface is not manifold at {} of its edges", branched) : "";
}

/// Whether a segment passes clearly through a triangle. A mere touch is left for TetGen to judge.
bool pierces(const Vec3d& from, const Vec3d& to, const Triangle& t) {
  const Vec3d normal = area_vector(t), along = to - from;
  const double before = dot(from - t.a, normal), after = dot(to - t.a, normal);
  if (before * after >= 0 || min(abs(before), abs(after)) <= 1e-9 * length(normal) * length(along))
    return false;
  const Vec3d a = t.a - from, b = t.b - from, c = t.c - from;
  const Vec3d turns{dot(along, cross(a, b)), dot(along, cross(b, c)), dot(along, cross(c, a))};
  return smallest(turns) > 0 || largest(turns) < 0;
}

bool passes_through_itself(const TriangleMesh& mesh) {
  std::vector<Bounds> boxes;
  boxes.reserve(mesh.faces.size());
  for (const Face& face : mesh.faces) boxes.push_back(bounds(mesh.triangle(face)));
  const BoxTree tree(boxes);
  for (const Face& face : mesh.faces) {
    for (int k = 0; k < 3; ++k) {
      const int from = face[k], to = face[(k + 1) % 3];
      const Vec3d &start = mesh.vertices[from], &end = mesh.vertices[to];
      const auto is_pierced = [&](int index) {
        const Face& other = mesh.faces[index];
        return std::ranges::none_of(other, [&](int vertex) { return vertex == from || vertex == to; }) &&
               pierces(start, end, mesh.triangle(other));
      };
      if (from < to && tree.any_near(merged({start, start}, end), is_pierced)) return true;
    }
  }
  return false;
}

}  // namespace

TexturedMesh tidy_skin(const TexturedMesh& surface, const Solid& solid) {
  constexpr int clear_vote = 16;
  TexturedMesh skin = weld(surface);
  std::vector<Face> wound = skin.mesh.faces;
  DisjointSets patches = orient_patches(skin.mesh, wound);
  std::vector<int> votes(wound.size());
  for (int face = 0; face < std::ssize(wound); ++face) {
    int& vote = votes[patches.find(face)];
    if (abs(vote) < clear_vote) vote += outwardness(skin.mesh.triangle(wound[face]), solid);
  }
  for (int face = 0; face < std::ssize(wound); ++face) {
    if ((wound[face] != skin.mesh.faces[face]) != (votes[patches.find(face)] < 0)) skin.turn_over(face);
  }
  return skin;
}

std::string find_skin_flaw(const TriangleMesh& mesh) {
  std::string flaw = find_edge_flaw(mesh);
  if (flaw.empty() && passes_through_itself(mesh)) flaw = "its surface passes through itself";
  return flaw;
}

TexturedMesh split_long_triangles(const TexturedMesh& surface, double longest_edge) {
  PatchedSurface whole{surface.mesh, std::vector<int>(surface.mesh.faces.size())};
  std::iota(whole.patches.begin(), whole.patches.end(), 0);
  PatchedSurface parts = refine_surface(
      std::move(whole), [&](const Vec3d& a, const Vec3d& b) { return length(a - b) / longest_edge; });

  TexturedMesh split{std::move(parts.mesh)};
  for (std::size_t face = 0; face < split.mesh.faces.size() && !surface.uvs.empty(); ++face) {
    const Face& source = surface.mesh.faces[parts.patches[face]];
    const Uv* uvs = &surface.uvs[3 * parts.patches[face]];
    const Triangle t = surface.mesh.triangle(source);
    for (const int vertex : split.mesh.faces[face]) {
      if (const auto* own = std::ranges::find(source, vertex); own != source.end()) {
        split.uvs.push_back(uvs[own - source.begin()]);
        continue;
      }
      const Vec3d weights = nearest_on_triangle(t.a, t.b, t.c, split.mesh.vertices[vertex]).weights;
      split.uvs.push_back(blend_uvs(uvs, weights));
    }
  }
  return split;
}

}  // namespace pliant
