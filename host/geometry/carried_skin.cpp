#include "geometry/carried_skin.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "geometry/open_rims.hpp"
#include "geometry/triangle_tree.hpp"
#include "physics/triangle.hpp"

namespace pliant {
namespace {

constexpr double any_distance = std::numeric_limits<double>::infinity();

// In edges of the tetrahedra.
constexpr double sinking_depth = 0.25;
constexpr double skin_reach = 2;  ///< the farthest that the skin is taken to stray from their boundary

template <class Faces>
std::vector<Triangle> triangles_at_rest(const FragmentMesh& mesh, const Faces& faces) {
  std::vector<Triangle> triangles;
  triangles.reserve(faces.size());
  for (const auto& face : faces) {
    const auto& [a, b, c] = face.corners;
    triangles.push_back({mesh.vertices[a], mesh.vertices[b], mesh.vertices[c]});
  }
  return triangles;
}

/// Zero for a triangle with no area.
Vec3d unit_normal(const Triangle& triangle) {
  const Vec3d normal = area_vector(triangle);
  return length(normal) > 0 ? normalized(normal) : Vec3d{};
}

/// The fragment under each face: that of the nearest boundary face.
std::vector<int> share_out(const TriangleMesh& skin, const FragmentMesh& mesh) {
  const TriangleTree boundary(triangles_at_rest(mesh, mesh.skin));
  std::vector<int> fragments;
  fragments.reserve(skin.faces.size());
  for (const Face& face : skin.faces) {
    const int nearest = boundary.nearest(centroid(skin.triangle(face)), any_distance);
    fragments.push_back(mesh.skin.at(nearest).fragment);
  }
  return fragments;
}

/// Moves a point that is outside the skin, or just under it, to a depth from which it does not show. A point
/// beside a sharp edge or in a thin part takes several tries, each less deep.
Vec3d sunk(Vec3d point, const TriangleMesh& skin, const TriangleTree& tree, double edge) {
  double depth = sinking_depth * edge;
  for (int attempt = 0; attempt < 6; ++attempt, depth *= 0.6) {
    const int nearest = tree.nearest(point, skin_reach * edge);
    if (nearest < 0) break;
    const Triangle above = skin.triangle(skin.faces[nearest]);
    const Vec3d away = nearest_on_triangle(above.a, above.b, above.c, point).away,
                normal = unit_normal(above);
    if (dot(away, normal) < -depth / 2) break;
    point = point - away - depth * normal;
  }
  return point;
}

/// The corners of the boundary's faces that have no skin over them: in a hole, or at the back of a sheet.
std::vector<int> bare_vertices(const FragmentMesh& mesh, const TriangleMesh& skin, const TriangleTree& tree,
                               double edge) {
  const std::vector<Triangle> boundary = triangles_at_rest(mesh, mesh.skin);
  std::vector<int> bare;
  for (std::size_t face = 0; face < boundary.size(); ++face) {
    const int nearest = tree.nearest(centroid(boundary[face]), skin_reach * edge);
    if (nearest < 0 ||
        dot(unit_normal(boundary[face]), unit_normal(skin.triangle(skin.faces[nearest]))) < -0.5)
      bare.insert(bare.end(), mesh.skin[face].corners.begin(), mesh.skin[face].corners.end());
  }
  return bare;
}

std::vector<int> fragments_open_at(const OpenRims& rims, int vertex) {
  std::vector<int> fragments;
  for (const OpenRims::Edge& edge : rims.edges_at(vertex))
    fragments.insert(fragments.end(), edge.fragments.begin(), edge.fragments.end());
  std::ranges::sort(fragments);
  fragments.erase(std::unique(fragments.begin(), fragments.end()), fragments.end());
  return fragments;
}

/// For each of the skin's vertices, a near one on the interfaces' rim between the same fragments, or itself.
std::vector<int> footings(const FragmentMesh& mesh, const OpenRims& rims, int skin_vertices, double edge) {
  std::vector<std::vector<int>> rim_of(mesh.centers.size());
  for (int vertex = skin_vertices; vertex < std::ssize(mesh.vertices); ++vertex) {
    for (const int fragment : fragments_open_at(rims, vertex)) rim_of[fragment].push_back(vertex);
  }
  std::vector<int> found(skin_vertices);
  for (int vertex = 0; vertex < skin_vertices; ++vertex) {
    const std::vector<int> fragments = fragments_open_at(rims, vertex);
    std::pair best(any_distance, vertex);
    for (const int fragment : fragments) {
      for (const int below : rim_of[fragment]) {
        double cost = length(mesh.vertices[below] - mesh.vertices[vertex]);
        for (const int other : fragments) cost += std::ranges::binary_search(rim_of[other], below) ? 0 : edge;
        best = std::min(best, {cost, below});
      }
    }
    found[vertex] = best.second;
  }
  return found;
}

double mean_edge_of_boundary(const FragmentMesh& mesh) {
  double total = 0;
  for (const auto& [a, b, c] : triangles_at_rest(mesh, mesh.skin))
    total += length(b - a) + length(c - b) + length(a - c);
  return total / (3 * double(mesh.skin.size()));
}

}  // namespace

void carry_skin(FragmentMesh& mesh, const TriangleMesh& skin) {
  carry_skin(mesh, skin, share_out(skin, mesh));
}

void carry_skin(FragmentMesh& mesh, const TriangleMesh& skin, const std::vector<int>& fragments) {
  const double edge = mean_edge_of_boundary(mesh);
  const TriangleTree tree(skin.triangles());
  const std::vector<int> bare = bare_vertices(mesh, skin, tree, edge);
  mesh.skin.resize(skin.faces.size());
  for (std::size_t face = 0; face < skin.faces.size(); ++face)
    mesh.skin[face] = {skin.faces[face], fragments[face]};
  for (Vec3d& vertex : mesh.vertices) vertex = sunk(vertex, skin, tree, edge);

  const int skin_vertices = int(skin.vertices.size());
  mesh.vertices.insert(mesh.vertices.begin(), skin.vertices.begin(), skin.vertices.end());
  for (InterfaceFace& face : mesh.interfaces) {
    for (int& vertex : face.corners) vertex += skin_vertices;
  }

  OpenRims rims(mesh);
  const std::vector<int> below = footings(mesh, rims, skin_vertices, edge);
  for (int vertex = 0; vertex < skin_vertices; ++vertex) {
    if (below[vertex] != vertex) rims.move(vertex, below[vertex]);
  }
  // A rim that ends at a hole has nothing to cancel against, and would be drawn together right across it.
  std::vector<bool> pinned(mesh.vertices.size());
  for (const int vertex : rims.around_holes()) pinned[below[vertex]] = true;
  if (!rims.around_holes().empty()) {
    for (const int vertex : bare) pinned[skin_vertices + vertex] = true;
  }
  rims.contract(pinned);
}

}  // namespace pliant
