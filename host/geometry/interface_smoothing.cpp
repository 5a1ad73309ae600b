#include "geometry/interface_smoothing.hpp"

namespace pliant {

void smooth_interfaces(FragmentMesh& mesh) {
  constexpr int rounds = 3;
  constexpr double share = 0.6;
  std::vector<int> counts(mesh.vertices.size());
  for (const InterfaceFace& face : mesh.interfaces) {
    for (const int vertex : face.corners) ++counts[vertex];
  }
  for (const SkinFace& face : mesh.skin) {
    for (const int vertex : face.corners) counts[vertex] = 0;
  }
  for (int round = 0; round < rounds; ++round) {
    std::vector<Vec3d> pulls(mesh.vertices.size());
    for (const auto& [corners, fragments] : mesh.interfaces) {
      for (int k = 0; k < 3; ++k) {
        const Vec3d& own = mesh.vertices[corners[k]];
        pulls[corners[k]] = pulls[corners[k]] + (mesh.vertices[corners[(k + 1) % 3]] - own) +
                            (mesh.vertices[corners[(k + 2) % 3]] - own);
      }
    }
    for (std::size_t vertex = 0; vertex < counts.size(); ++vertex) {
      if (counts[vertex] > 0)
        mesh.vertices[vertex] = mesh.vertices[vertex] + (share / (2 * counts[vertex])) * pulls[vertex];
    }
  }
}

}  // namespace pliant
