#pragma once

#include "physics/material.hpp"

namespace pliant {

/// The most gap that a point remembers, as ln of a volume ratio. A point in flight keeps the velocity
/// gradient that it left with, so without a bound it would land owing more volume than it ever gained.
inline constexpr float largest_gap = 0.5f;

/// The elastic volume strain of loose material (sand, debris, liquid) given the trial one. What is stretched
/// beyond `limit` opens as gaps, and gaps close before the material presses back. A return map that forgets
/// them gains volume whenever it flows (Tampubolon et al. 2017).
template <class T>
PLIANT_INLINE T open_or_close_gaps(const T& trial, const T& limit, T& gap) {
  const T opened = max(trial - limit, T(0));
  const T closed = clamp(-trial, T(0), max(gap, T(0)));
  gap = min(gap + opened - closed, T(largest_gap));
  return trial - opened + closed;
}

}  // namespace pliant
