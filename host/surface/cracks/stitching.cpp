#include "surface/cracks/stitching.hpp"

#include <algorithm>

#include "geometry/carried_skin.hpp"
#include "surface/cracks/nearest_points.hpp"

namespace pliant::surface {
namespace {

/// A surface whose triangles are divided among the cores of their corners.
struct SharedSurface {
  TriangleMesh mesh;       ///< the body's vertices, and then the middles
  std::vector<int> cores;  ///< one per face
  SimplexNumbers middles;
};

SharedSurface share_among_cores(const CoreMesh& body, const std::vector<Face>& faces) {
  SharedSurface shared{.mesh = {body.mesh.vertices}};
  const auto middle_of = [&](const Simplex& simplex) {
    return int(body.mesh.vertices.size()) + shared.middles.add(simplex);
  };
  const auto add = [&](const Face& face, int owner) {
    shared.mesh.faces.push_back(face);
    shared.cores.push_back(body.cores[owner]);
  };
  for (const Face& face : faces) {
    if (body.cores[face[0]] == body.cores[face[1]] && body.cores[face[1]] == body.cores[face[2]]) {
      add(face, face[0]);
      continue;
    }
    const int center = middle_of({face[0], face[1], face[2]});
    for (int side = 0; side < 3; ++side) {
      const int start = face[side], end = face[(side + 1) % 3];
      if (body.cores[start] == body.cores[end]) {
        add({start, end, center}, start);
      } else {
        add({start, middle_of({start, end}), center}, start);
        add({middle_of({start, end}), end, center}, end);
      }
    }
  }
  for (const Simplex& simplex : shared.middles.list())
    shared.mesh.vertices.push_back(simplex.middle(body.mesh.vertices));
  return shared;
}

void add_carried_skin(CoreMesh& body, const TexturedMesh& skin, const std::vector<Face>& boundary) {
  std::vector<int> outer;
  for (const Face& face : boundary) outer.insert(outer.end(), face.begin(), face.end());
  std::ranges::sort(outer);
  outer.erase(std::unique(outer.begin(), outer.end()), outer.end());
  std::vector<Vec3d> places(outer.size());
  std::ranges::transform(outer, places.begin(), [&](int vertex) { return body.mesh.vertices[vertex]; });
  const NearestPoints nearest(places);

  const int first = int(body.mesh.vertices.size());
  for (const Vec3d& vertex : skin.mesh.vertices) {
    body.mesh.vertices.push_back(vertex);
    body.cores.push_back(body.cores[outer[nearest.to(vertex)]]);
  }
  for (const auto& [a, b, c] : skin.mesh.faces) body.skin.push_back({first + a, first + b, first + c});
  body.uvs = skin.uvs;
}

/// The cores as fragments. Only their rims on the boundary matter to the stitches, so a cone to the first
/// vertex stands in for all the faces between them.
FragmentMesh coned_cores(const SharedSurface& boundary, const CoreMesh& body) {
  FragmentMesh cones{.vertices = boundary.mesh.vertices, .centers = {}};
  cones.centers.resize(std::ranges::max(body.cores) + 1);
  // Each rim edge, from the middle of an edge to that of a face, is met once along it and once against it.
  const int first_middle = int(body.mesh.vertices.size());
  for (std::size_t face = 0; face < boundary.cores.size(); ++face) {
    const Face& corners = boundary.mesh.faces[face];
    cones.skin.push_back({corners, boundary.cores[face]});
    if (corners[1] >= first_middle)
      cones.interfaces.push_back(
          {{corners[2], corners[1], 0}, {boundary.cores[face], boundary.cores[face + 1]}});
  }
  return cones;
}

}  // namespace

void stitch_on_skin(CoreMesh& body, const TexturedMesh& skin) {
  const std::vector<Face> boundary = boundary_faces(body.mesh);
  const std::ptrdiff_t inner_vertices = std::ssize(body.mesh.vertices);
  add_carried_skin(body, skin, boundary);
  const SharedSurface below = share_among_cores(body, boundary), above = share_among_cores(body, body.skin);
  FragmentMesh cores = coned_cores(below, body);
  const std::size_t first_stitch = cores.interfaces.size();
  carry_skin(cores, above.mesh, above.cores);

  const std::size_t vertices = body.mesh.vertices.size(), first_below = above.mesh.vertices.size();
  const auto simplex_of = [&](std::size_t corner) {
    return corner < first_below ? above.middles.list().at(corner - vertices)
                                : below.middles.list().at(corner - first_below - vertices);
  };
  for (const auto& [corners, sides] : std::span(cores.interfaces).subspan(first_stitch))
    body.stitches.push_back(
        {{simplex_of(corners[0]), simplex_of(corners[1]), simplex_of(corners[2])}, sides});
  std::copy_n(cores.vertices.begin() + std::ptrdiff_t(first_below), inner_vertices,
              body.mesh.vertices.begin());
}

}  // namespace pliant::surface
