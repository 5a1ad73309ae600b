#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace pliant {

/// A body's surface in one frame. Triangles are wound anticlockwise, seen from outside.
struct RenderMesh {
  std::vector<std::array<float, 3>> positions;   ///< m
  std::vector<std::array<float, 3>> velocities;  ///< m/s, one per vertex
  std::vector<std::array<std::uint32_t, 3>> triangles;
  std::vector<std::array<float, 2>> uvs;  ///< three per triangle, or none
  std::vector<std::uint8_t> cracks;       ///< per triangle, 1 if a break laid it open and 0 for skin; or none
};

}  // namespace pliant
