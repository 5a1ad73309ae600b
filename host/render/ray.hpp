#pragma once

#include <limits>

#include "physics/vector.hpp"

namespace pliant::render {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A half line in world coordinates. Doubles keep it exact far from the origin.
struct Ray {
  Vec3d origin;
  Vec3d direction;  ///< of unit length

  Vec3d at(double distance) const { return origin + distance * direction; }
};

/// The stretch of a ray's whole line that lies in a convex solid. Its ends may be negative or infinite.
struct Chord {
  double enter = -infinity;
  double leave = infinity;

  bool empty() const { return enter > leave; }
};

inline constexpr Chord no_chord{infinity, -infinity};

}  // namespace pliant::render
