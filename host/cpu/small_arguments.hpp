#pragma once

// Strains are mostly small, and for those a few terms of a series do what xsimd's functions do in five times
// as many instructions. Physics finds these overloads by argument lookup, so they must be in xsimd's
// namespace. Each is accurate to a float's rounding, and no lane's result depends on another lane.

#include "cpu/lanes.hpp"

namespace xsimd {

inline constexpr float series_range = 0.3f;

/// ln(1 + x) is 2 artanh s, for s = x / (2 + x).
PLIANT_INLINE batch<float> log1p(const batch<float>& x) {
  using Floats = batch<float>;
  const Floats s = x / (Floats(2) + x), t = s * s;
  const Floats tail =
      (Floats(2.0f / 3) + t * Floats(2.0f / 5)) + (t * t) * (Floats(2.0f / 7) + t * Floats(2.0f / 9));
  const Floats series = x - s * (x - t * tail);
  const auto is_small = abs(x) < Floats(series_range);
  return all(is_small) ? series : select(is_small, series, log1p<float, default_arch>(x));
}

PLIANT_INLINE batch<float> expm1(const batch<float>& x) {
  using Floats = batch<float>;
  const Floats t = x * x;
  const Floats tail =
      (Floats(1.0f / 24) + x * Floats(1.0f / 120)) + t * (Floats(1.0f / 720) + x * Floats(1.0f / 5040));
  const Floats series = x + t * ((Floats(0.5f) + x * Floats(1.0f / 6)) + t * tail);
  const auto is_small = abs(x) < Floats(series_range);
  return all(is_small) ? series : select(is_small, series, expm1<float, default_arch>(x));
}

}  // namespace xsimd
