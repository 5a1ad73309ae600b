#pragma once

#include <algorithm>
#include <array>
#include <vector>

namespace pliant::coupled {

/// One face's use of an edge.
struct EdgeUse {
  int low, high;  ///< its ends
  int face, opposite;

  bool is_same_edge(const EdgeUse& other) const { return low == other.low && high == other.high; }
};

/// With the uses of one edge together.
inline std::vector<EdgeUse> edge_uses(const std::vector<std::array<int, 3>>& faces) {
  std::vector<EdgeUse> uses;
  for (std::size_t f = 0; f < faces.size(); ++f) {
    for (std::size_t k = 0; k < 3; ++k) {
      const auto [low, high] = std::minmax(faces[f][k], faces[f][(k + 1) % 3]);
      uses.push_back({low, high, int(f), faces[f][(k + 2) % 3]});
    }
  }
  std::ranges::sort(uses, {}, [](const EdgeUse& use) { return std::array{use.low, use.high, use.face}; });
  return uses;
}

}  // namespace pliant::coupled
