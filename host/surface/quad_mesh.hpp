#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "physics/vector.hpp"

namespace pliant::surface {

using Quad = std::array<std::uint32_t, 4>;

/// A closed surface, wound anticlockwise seen from outside. Lengths are in voxels.
struct QuadMesh {
  std::vector<Vec3d> vertices;
  std::vector<Quad> quads;
};

}  // namespace pliant::surface
