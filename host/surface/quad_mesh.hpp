#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "physics/vector.hpp"

namespace pliant::surface {

/// It is a triangle if its last two corners are the same.
using Quad = std::array<std::uint32_t, 4>;

/// A closed surface, wound anticlockwise seen from outside. Lengths are in voxels.
struct QuadMesh {
  std::vector<Vec3d> vertices;
  std::vector<Quad> quads;
};

/// The same face, listed so that it is best cut from its first corner to its third.
inline Quad from_shorter_diagonal(const QuadMesh& mesh, const Quad& quad) {
  const auto& [a, b, c, d] = quad;
  if (c == d || length(mesh.vertices[a] - mesh.vertices[c]) <= length(mesh.vertices[b] - mesh.vertices[d]))
    return quad;
  return {b, c, d, a};
}

}  // namespace pliant::surface
