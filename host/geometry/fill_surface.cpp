#include "geometry/fill_surface.hpp"

#include <algorithm>
#include <utility>

#include "geometry/disjoint_sets.hpp"
#include "geometry/face_index.hpp"
#include "geometry/tetgen_program.hpp"

namespace pliant {
namespace {

/// For each tetrahedron, whether it is in a solid one of the regions into which the surface parts them.
std::vector<bool> find_solid_tets(const TetMesh& mesh, const std::vector<std::array<int, 4>>& neighbors,
                                  const FaceIndex& surface,
                                  const std::function<bool(const Vec3d&)>& is_solid) {
  const int count = static_cast<int>(mesh.tets.size());
  DisjointSets regions(count);
  for (int tet = 0; tet < count; ++tet) {
    for (int corner = 0; corner < 4; ++corner) {
      const int other = neighbors[tet][corner];
      if (other > tet && surface.find(face_of(mesh.tets[tet], corner)) < 0) regions.join(tet, other);
    }
  }
  // The centre of a region's largest tetrahedron is well clear of the surface.
  std::vector<int> largest_tets(count);
  for (int tet = 0; tet < count; ++tet) {
    const int region = regions.find(tet);
    if (region == tet || mesh.volume_of(mesh.tets[tet]) > mesh.volume_of(mesh.tets[largest_tets[region]])) {
      largest_tets[region] = tet;
    }
  }
  std::vector<bool> solid(count);
  for (int tet = 0; tet < count; ++tet) {
    const int region = regions.find(tet);
    solid[tet] = region == tet ? is_solid(mesh.center_of(mesh.tets[largest_tets[tet]])) : bool(solid[region]);
  }
  return solid;
}

/// Checks TetGen's result, and keeps the solid part.
FilledSurface solid_part(TetMesh whole, const TriangleMesh& surface,
                         const std::function<bool(const Vec3d&)>& is_solid) {
  const auto same = [](const Vec3d& a, const Vec3d& b) { return largest(abs(a - b)) == 0; };
  if (std::ranges::mismatch(surface.vertices, whole.vertices, same).in1 != surface.vertices.end()) {
    throw TetgenMishap("TetGen moved vertices of its surface");
  }

  const FaceIndex index(surface.faces);
  const std::vector<std::array<int, 4>> neighbors = face_neighbors(whole);
  const std::vector<bool> solid = find_solid_tets(whole, neighbors, index, is_solid);
  FilledSurface filled;
  filled.mesh.tets.reserve(whole.tets.size());
  for (std::size_t tet = 0; tet < whole.tets.size(); ++tet) {
    if (!solid[tet]) continue;
    if (is_flat(whole, whole.tets[tet])) throw TetgenMishap("TetGen left flat tetrahedra in it");
    filled.mesh.tets.push_back(whole.tets[tet]);
    for (int corner = 0; corner < 4; ++corner) {
      const int other = neighbors[tet][corner];
      if (other >= 0 && solid[other]) continue;
      filled.faces.push_back(face_of(whole.tets[tet], corner));
      filled.sources.push_back(index.find(filled.faces.back()));
      if (filled.sources.back() < 0) throw TetgenMishap("TetGen could not keep the triangles of its surface");
    }
  }
  filled.mesh.vertices = std::move(whole.vertices);
  return filled;
}

}  // namespace

FilledSurface fill_surface(const TriangleMesh& surface, const std::vector<Vec3d>& inner_points,
                           const std::function<bool(const Vec3d&)>& is_solid) {
  constexpr int attempts = 3;
  // Ten times or more what a slow machine needs, since a busy one must still give the same mesh.
  const double seconds = 20 + 1e-3 * static_cast<double>(2 * surface.faces.size() + inner_points.size());
  TriangleMesh reordered = surface;
  for (int attempt = 1;; ++attempt) {
    try {
      return solid_part(run_tetgen(reordered, inner_points, seconds), surface, is_solid);
    } catch (const TetgenMishap&) {
      if (attempt == attempts) throw;
      std::vector<Face>& faces = reordered.faces;
      std::rotate(faces.begin(), faces.begin() + std::ssize(faces) / attempts, faces.end());
    }
  }
}

}  // namespace pliant
