#pragma once

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Four indices of vertices, in an order that makes the volume positive.
using Tet = std::array<int, 4>;

struct TetMesh {
  std::vector<Vec3d> vertices;
  std::vector<Tet> tets;

  double volume_of(const Tet& tet) const {
    const Vec3d& origin = vertices[tet[0]];
    return dot(vertices[tet[1]] - origin, cross(vertices[tet[2]] - origin, vertices[tet[3]] - origin)) / 6;
  }

  Vec3d center_of(const Tet& tet) const {
    return 0.25 * (vertices[tet[0]] + vertices[tet[1]] + vertices[tet[2]] + vertices[tet[3]]);
  }

  Triangle triangle(const Face& face) const {
    return {vertices[face[0]], vertices[face[1]], vertices[face[2]]};
  }
};

/// The face opposite a corner, facing out of the tetrahedron.
inline Face face_of(const Tet& tet, int corner) {
  constexpr std::array<Face, 4> corners{{{1, 2, 3}, {0, 3, 2}, {0, 1, 3}, {0, 2, 1}}};
  return {tet[corners[corner][0]], tet[corners[corner][1]], tet[corners[corner][2]]};
}

/// The corners at the ends of each edge.
inline constexpr std::array<std::array<int, 2>, 6> tet_edges{
    {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {1, 3}, {2, 3}}};

/// The same for both orders of an edge's vertices.
inline std::uint64_t edge_key(int a, int b) {
  return std::uint64_t(min(a, b)) << 32 | std::uint64_t(max(a, b));
}

/// The signed volume, over that of the regular tetrahedron with the same longest edge.
double roundness(const TetMesh& mesh, const Tet& tet);

/// Whether its least height is negative, or so small beside its length that rounding could make it so.
bool is_flat(const TetMesh& mesh, const Tet& tet);

double volume(const TetMesh& mesh);

/// For each tetrahedron and corner, the tetrahedron across the opposite face, or -1 at the boundary.
std::vector<std::array<int, 4>> face_neighbors(const TetMesh& mesh);

/// The faces that only one tetrahedron has, facing outward.
std::vector<Face> boundary_faces(const TetMesh& mesh);

/// Keeps the order of the rest. Returns each vertex's new index, or -1.
std::vector<int> drop_unused_vertices(TetMesh& mesh);

/// The same for every order of a face's vertices.
inline Face sorted_face(Face face) {
  if (face[0] > face[1]) std::swap(face[0], face[1]);
  if (face[1] > face[2]) std::swap(face[1], face[2]);
  if (face[0] > face[1]) std::swap(face[0], face[1]);
  return face;
}

}  // namespace pliant
