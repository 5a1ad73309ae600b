#pragma once

#include <fmt/core.h>

#include <string>
#include <utility>

#include "geometry/triangle_mesh.hpp"

namespace pliant::test {

/// Facing outward. Faces come in pairs, one pair for each of -x, +x, -y, +y, -z and +z.
inline TriangleMesh box_mesh(const Bounds& box) {
  TriangleMesh mesh;
  for (int index = 0; index < 8; ++index) mesh.vertices.push_back(corner(box, index));
  mesh.faces = {{0, 4, 6}, {0, 6, 2}, {1, 3, 7}, {1, 7, 5}, {0, 1, 5}, {0, 5, 4},
                {2, 6, 7}, {2, 7, 3}, {0, 2, 3}, {0, 3, 1}, {4, 5, 7}, {4, 7, 6}};
  return mesh;
}

inline TriangleMesh cube_mesh(double low, double high) { return box_mesh({splat(low), splat(high)}); }

/// The unit sphere, as rings from the top down. The seam and the poles are not welded.
inline TriangleMesh sphere_mesh(int rings) {
  TriangleMesh mesh;
  const int row = 2 * rings + 1;
  for (int ring = 0; ring <= rings; ++ring) {
    for (int step = 0; step < row; ++step) {
      const double down = pi * ring / rings, around = pi * step / rings;
      mesh.vertices.push_back(
          {std::sin(down) * std::cos(around), std::cos(down), std::sin(down) * std::sin(around)});
      if (ring == 0 || step == 0) continue;
      const int here = ring * row + step;
      mesh.faces.push_back({here, here - 1, here - row});
      mesh.faces.push_back({here - 1, here - row - 1, here - row});
    }
  }
  return mesh;
}

inline TriangleMesh flipped(TriangleMesh mesh) {
  for (Face& face : mesh.faces) std::swap(face[1], face[2]);
  return mesh;
}

inline TriangleMesh joined(TriangleMesh mesh, const TriangleMesh& other) {
  const int first = static_cast<int>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), other.vertices.begin(), other.vertices.end());
  for (const Face& face : other.faces)
    mesh.faces.push_back({first + face[0], first + face[1], first + face[2]});
  return mesh;
}

inline std::string obj_text(const TriangleMesh& mesh) {
  std::string text;
  for (const Vec3d& vertex : mesh.vertices) text += fmt::format("v {} {} {}\n", vertex.x, vertex.y, vertex.z);
  for (const Face& face : mesh.faces)
    text += fmt::format("f {} {} {}\n", face[0] + 1, face[1] + 1, face[2] + 1);
  return text;
}

}  // namespace pliant::test
