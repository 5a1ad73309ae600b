#pragma once

#include <array>
#include <utility>
#include <vector>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

using Uv = std::array<float, 2>;

/// At a point of a triangle, from those of its three corners.
inline Uv blend_uvs(const Uv* corners, const Vec3d& weights) {
  const auto blend = [&](int k) {
    return float(dot(weights, Vec3d{corners[0][k], corners[1][k], corners[2][k]}));
  };
  return {blend(0), blend(1)};
}

struct TexturedMesh {
  TriangleMesh mesh;
  std::vector<Uv> uvs;  ///< three per face, or none

  void turn_over(std::size_t face) {
    std::swap(mesh.faces[face][1], mesh.faces[face][2]);
    if (!uvs.empty()) std::swap(uvs[3 * face + 1], uvs[3 * face + 2]);
  }
};

}  // namespace pliant
