#include "geometry/make_fragment_mesh.hpp"

#include <algorithm>

#include "geometry/carried_skin.hpp"
#include "geometry/face_index.hpp"
#include "geometry/interface_smoothing.hpp"
#include "geometry/used_vertices.hpp"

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
std::vector<SkinFace> in_order_of(const std::vector<Face>& faces, const std::vector<SkinFace>& boundary) {
  std::vector<Face> corners(boundary.size());
  std::ranges::transform(boundary, corners.begin(), &SkinFace::corners);
  const FaceIndex index(corners);
  std::vector<SkinFace> skin;
  skin.reserve(faces.size());
  for (const Face& face : faces) skin.push_back({face, boundary.at(index.find(face)).fragment});
  return skin;
}

void drop_inner_vertices(FragmentMesh& mesh) {
  keep_used_vertices(mesh.vertices, [&](const auto& visit) {
    for (SkinFace& face : mesh.skin) std::ranges::for_each(face.corners, visit);
    for (InterfaceFace& face : mesh.interfaces) std::ranges::for_each(face.corners, visit);
  });
}

}  // namespace

FragmentMesh make_fragment_mesh(const FilledShape& shape, const Fragments& fragments, bool smooths_cracks) {
  FragmentMesh mesh = cut_tetrahedra(shape.mesh, fragments);
  if (smooths_cracks) smooth_interfaces(mesh);
  if (shape.is_carried()) {
    carry_skin(mesh, {shape.carried_vertices, shape.faces});
  } else {
    mesh.skin = in_order_of(shape.faces, mesh.skin);
  }
  mesh.uvs = shape.uvs;
  drop_inner_vertices(mesh);
  return mesh;
}

}  // namespace pliant
