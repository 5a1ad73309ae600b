#include "geometry/tet_mesh.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <span>

#include "geometry/used_vertices.hpp"

namespace pliant {

double roundness(const TetMesh& mesh, const Tet& tet) {
  double longest_squared = 0;
  for (const auto& [a, b] : tet_edges) {
    const Vec3d edge = mesh.vertices[tet[a]] - mesh.vertices[tet[b]];
    longest_squared = max(longest_squared, dot(edge, edge));
  }
  const double regular = longest_squared * sqrt(longest_squared / 72);
  return regular > 0 ? mesh.volume_of(tet) / regular : 0;
}

bool is_flat(const TetMesh& mesh, const Tet& tet) {
  constexpr double least_share = 1e-9;
  if (roundness(mesh, tet) > 2 * least_share) return false;
  double widest = 0, longest = 0;
  for (int corner = 0; corner < 4; ++corner) {
    widest = max(widest, length(area_vector(mesh.triangle(face_of(tet, corner)))));
  }
  for (const auto& [a, b] : tet_edges)
    longest = max(longest, length(mesh.vertices[tet[a]] - mesh.vertices[tet[b]]));
  // The faces of one that lies along a line have only the area that rounding gives them.
  return widest <= least_share * square(longest) || 3 * mesh.volume_of(tet) <= least_share * longest * widest;
}

double volume(const TetMesh& mesh) {
  double total = 0;
  for (const Tet& tet : mesh.tets) total += mesh.volume_of(tet);
  return total;
}

// Faces are binned by their lowest vertex, which leaves only short runs to sort.
std::vector<std::array<int, 4>> face_neighbors(const TetMesh& mesh) {
  struct Side {
    int middle, high;
    std::uint32_t index;  ///< four times the tetrahedron, plus the corner
  };
  const auto face_at = [&](std::uint32_t side) {
    return sorted_face(face_of(mesh.tets[side / 4], int(side % 4)));
  };
  std::vector<Side> sides(4 * mesh.tets.size());
  std::vector<std::uint32_t> starts(mesh.vertices.size() + 1);
  for (std::uint32_t side = 0; side < sides.size(); ++side) ++starts[face_at(side)[0]];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (std::uint32_t side = 0; side < sides.size(); ++side) {
    const Face face = face_at(side);
    sides[--starts[face[0]]] = {face[1], face[2], side};
  }

  std::vector<std::array<int, 4>> neighbors(mesh.tets.size(), {-1, -1, -1, -1});
  tbb::parallel_for(std::size_t{0}, mesh.vertices.size(), [&](std::size_t vertex) {
    const auto key = [](const Side& side) { return edge_key(side.middle, side.high); };
    const std::span run = std::span(sides).subspan(starts[vertex], starts[vertex + 1] - starts[vertex]);
    std::ranges::sort(run, {}, key);
    for (std::size_t k = 1; k < run.size(); ++k) {
      if (key(run[k]) != key(run[k - 1])) continue;
      const std::uint32_t a = run[k - 1].index, b = run[k++].index;
      neighbors[a / 4][a % 4] = int(b / 4);
      neighbors[b / 4][b % 4] = int(a / 4);
    }
  });
  return neighbors;
}

std::vector<Face> boundary_faces(const TetMesh& mesh) {
  const std::vector<std::array<int, 4>> neighbors = face_neighbors(mesh);
  std::vector<Face> faces;
  for (std::size_t tet = 0; tet < mesh.tets.size(); ++tet) {
    for (int corner = 0; corner < 4; ++corner) {
      if (neighbors[tet][corner] < 0) faces.push_back(face_of(mesh.tets[tet], corner));
    }
  }
  return faces;
}

std::vector<int> drop_unused_vertices(TetMesh& mesh) {
  return keep_used_vertices(mesh.vertices, [&](const auto& visit) {
    for (Tet& tet : mesh.tets) std::ranges::for_each(tet, visit);
  });
}

}  // namespace pliant
