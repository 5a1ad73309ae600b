#include "geometry/make_fragment_mesh.hpp"

#include <algorithm>
#include <utility>

#include "geometry/carried_skin.hpp"
#include "geometry/interface_smoothing.hpp"

namespace pliant {
namespace {

/// With the tetrahedra's own boundary as its skin.
FragmentMesh cut_tetrahedra(const TetMesh& tets, const Fragments& fragments) {
  FragmentMesh mesh{.vertices = tets.vertices, .links = fragments.links};
  for (const Fragment& fragment : fragments.items) mesh.centers.push_back(fragment.center);
  const std::vector<std::array<int, 4>> neighbors = face_neighbors(tets);
  for (std::size_t tet = 0; tet < tets.tets.size(); ++tet) {
    const int own = fragments.of_tet[tet];
    for (int corner = 0; corner < 4; ++corner) {
      const int across = neighbors[tet][corner];
      const Face face = face_of(tets.tets[tet], corner);
      if (across < 0) {
        mesh.skin.push_back({face, own});
      } else if (own < fragments.of_tet[across]) {
        mesh.interfaces.push_back({face, {own, fragments.of_tet[across]}});
      }
    }
  }
  return mesh;
}

/// The boundary's faces as the shape lists them, which is the order of its UVs.
std::vector<SkinFace> in_order_of(const std::vector<Face>& faces, std::vector<SkinFace> boundary) {
  const auto sorted = [](Face face) {
    std::ranges::sort(face);
    return face;
  };
  for (SkinFace& face : boundary) face.corners = sorted(face.corners);
  std::ranges::sort(boundary, {}, &SkinFace::corners);
  std::vector<SkinFace> skin;
  skin.reserve(faces.size());
  for (const Face& face : faces) {
    const auto place = std::ranges::lower_bound(boundary, sorted(face), {}, &SkinFace::corners);
    skin.push_back({face, boundary.at(place - boundary.begin()).fragment});
  }
  return skin;
}

void drop_inner_vertices(FragmentMesh& mesh) {
  const auto for_each_corner = [&](const auto& visit) {
    for (SkinFace& face : mesh.skin) std::ranges::for_each(face.corners, visit);
    for (InterfaceFace& face : mesh.interfaces) std::ranges::for_each(face.corners, visit);
  };
  std::vector<int> places(mesh.vertices.size(), -1);
  for_each_corner([&](int vertex) { places[vertex] = 0; });
  int kept = 0;
  for (std::size_t vertex = 0; vertex < places.size(); ++vertex) {
    if (places[vertex] < 0) continue;
    mesh.vertices[kept] = mesh.vertices[vertex];
    places[vertex] = kept++;
  }
  mesh.vertices.resize(kept);
  for_each_corner([&](int& vertex) { vertex = places[vertex]; });
}

}  // namespace

FragmentMesh make_fragment_mesh(const FilledShape& shape, const Fragments& fragments, bool smooths_cracks) {
  FragmentMesh mesh = cut_tetrahedra(shape.mesh, fragments);
  if (smooths_cracks) smooth_interfaces(mesh);
  if (shape.is_carried()) {
    carry_skin(mesh, {shape.carried_vertices, shape.faces});
  } else {
    mesh.skin = in_order_of(shape.faces, std::move(mesh.skin));
  }
  mesh.uvs = shape.uvs;
  drop_inner_vertices(mesh);
  return mesh;
}

}  // namespace pliant
