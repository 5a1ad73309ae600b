#pragma once

#include "physics/primitive.hpp"

namespace pliant {

/// Whether a point is beyond the domain or in a kill volume. `limits` is a Model or Surroundings.
template <class Limits>
PLIANT_INLINE bool is_removed(const Limits& limits, const Vec3d& position) {
  bool removed = smallest(min(position - limits.keep_min, limits.keep_max - position)) < 0;
  for (std::size_t k = 0; k < limits.kill_volumes.size(); ++k)
    removed = removed || signed_distance(limits.kill_volumes[k], position) < 0;
  return removed;
}

}  // namespace pliant
