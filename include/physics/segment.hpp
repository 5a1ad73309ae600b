#pragma once

#include "physics/vector.hpp"

namespace pliant {

/// Parallel segments have no one nearest pair of points. This much of a pull to their middles gives them one.
inline constexpr double pull_to_middles = 1e-3;

template <class T>
struct SegmentPoints {
  T first, second;  ///< from 0 to 1 along each
  Vec3<T> away;     ///< from the second's point to the first's
};

/// Where the segment from p to p + u is nearest to that from the origin to w.
template <class T>
PLIANT_INLINE SegmentPoints<T> nearest_on_segments(const Vec3<T>& p, const Vec3<T>& u, const Vec3<T>& w) {
  const T uu = dot(u, u) + T(1e-30), ww = dot(w, w) + T(1e-30), uw = dot(u, w), pull = T(pull_to_middles);
  const T first_weight = T(1) / ((T(1) + pull) * uu), second_weight = T(1) / ((T(1) + pull) * ww);
  // The best s is s0 + s1 t, and the best t is t0 + t1 s.
  const T s0 = first_weight * (T(0.5) * pull * uu - dot(p, u)), s1 = first_weight * uw;
  const T t0 = second_weight * (T(0.5) * pull * ww + dot(p, w)), t1 = second_weight * uw;
  const auto on_segment = [](const T& share) { return clamp(share, T(0), T(1)); };
  const T t = on_segment(t0 + t1 * on_segment((s0 + s1 * t0) / (T(1) - s1 * t1))),
          s = on_segment(s0 + s1 * t);
  return {s, t, p + s * u - t * w};
}

}  // namespace pliant
