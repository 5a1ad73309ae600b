#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

struct SkinFace {
  Face corners;
  int fragment;
};

/// A face that two fragments share. It faces out of the first and into the second.
struct InterfaceFace {
  Face corners;
  std::array<int, 2> fragments;
};

/// A body at rest, cut into fragments. Each fragment's skin faces and interface faces form a closed surface,
/// but for any holes that the skin came with.
struct FragmentMesh {
  std::vector<Vec3d> vertices;
  std::vector<SkinFace> skin;
  std::vector<std::array<float, 2>> uvs;  ///< three per skin face, or none
  std::vector<InterfaceFace> interfaces;
  std::vector<Vec3d> centers;                       ///< one per fragment: where its particle rests
  std::vector<std::array<std::uint32_t, 2>> links;  ///< of fragments: the lower first, in rising order
};

}  // namespace pliant
