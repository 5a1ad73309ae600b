#pragma once

#include "physics/vector.hpp"

namespace pliant {

/// The quadratic B-spline weights of three nodes in a row, for a point that is 0.5 + t cells past the first
/// (0 ≤ t < 1). Their second moment about the point is 1/4 cell², wherever it is.
template <class T>
PLIANT_INLINE Vec3<T> spline_weights(const T& t) {
  const T first = T(0.5) * square(T(1) - t);
  const T last = T(0.5) * t * t;
  return {first, T(1) - first - last, last};
}

}  // namespace pliant
