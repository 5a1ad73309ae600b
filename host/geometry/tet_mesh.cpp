#include "geometry/tet_mesh.hpp"

#include <oneapi/tbb/parallel_sort.h>

#include <algorithm>
#include <utility>

namespace pliant {

double volume(const TetMesh& mesh) {
  double total = 0;
  for (const Tet& tet : mesh.tets) total += mesh.volume_of(tet);
  return total;
}

std::vector<std::array<int, 4>> face_neighbors(const TetMesh& mesh) {
  std::vector<std::pair<Face, std::uint32_t>> sides(4 * mesh.tets.size());
  for (std::uint32_t side = 0; side < sides.size(); ++side) {
    sides[side] = {face_of(mesh.tets[side / 4], int(side % 4)), side};
    std::ranges::sort(sides[side].first);
  }
  tbb::parallel_sort(sides);
  std::vector<std::array<int, 4>> neighbors(mesh.tets.size(), {-1, -1, -1, -1});
  for (std::size_t k = 1; k < sides.size(); ++k) {
    if (sides[k].first != sides[k - 1].first) continue;
    const std::uint32_t a = sides[k - 1].second, b = sides[k++].second;
    neighbors[a / 4][a % 4] = int(b / 4);
    neighbors[b / 4][b % 4] = int(a / 4);
  }
  return neighbors;
}

}  // namespace pliant
