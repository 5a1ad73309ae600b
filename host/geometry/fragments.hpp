#pragma once

#include <cstdint>

#include "geometry/tet_mesh.hpp"
#include "physics/ellipsoid.hpp"

namespace pliant {

struct Fragment {
  Vec3d center{};  ///< of mass
  double volume = 0;
  Ellipsoid ellipsoid;
};

/// A body cut in advance into the smallest pieces that it can break into.
struct Fragments {
  std::vector<int> of_tet;
  std::vector<Fragment> items;
  /// The pairs that share a face: the lower first, in rising order.
  std::vector<std::array<std::uint32_t, 2>> links;
};

/// About `count` fragments, as `cluster_tets` makes them.
Fragments make_fragments(const TetMesh& mesh, std::size_t count, std::uint64_t seed);

}  // namespace pliant
