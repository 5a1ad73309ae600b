#pragma once

// For meshes that come from a file.

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "physics/vector.hpp"

namespace pliant {

template <class Indices>
bool all_below(const Indices& indices, std::size_t count) {
  return std::ranges::all_of(indices, [&](auto index) { return std::size_t(index) < count; });
}

/// Whether they would all be finite as floats.
inline bool are_places(const std::vector<Vec3d>& points) {
  return std::ranges::all_of(points,
                             [](const Vec3d& point) { return std::isfinite(sum(cast<float>(point))); });
}

/// Whether they are finite, and there are three for each face or none.
inline bool are_uvs_of(const std::vector<std::array<float, 2>>& uvs, std::size_t faces) {
  return (uvs.empty() || uvs.size() == 3 * faces) && std::ranges::all_of(uvs, [](const auto& uv) {
           return std::isfinite(uv[0]) && std::isfinite(uv[1]);
         });
}

}  // namespace pliant
