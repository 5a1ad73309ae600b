#pragma once

#include <limits>

#include "physics/vector.hpp"

namespace pliant {

/// A box along the axes.
struct Bounds {
  Vec3d min, max;
};

/// Holds nothing, so that the first thing merged into it replaces it.
inline Bounds empty_bounds() {
  constexpr double far = std::numeric_limits<double>::infinity();
  return {splat(far), splat(-far)};
}

inline Bounds merged(const Bounds& a, const Bounds& b) { return {min(a.min, b.min), max(a.max, b.max)}; }
inline Bounds merged(const Bounds& a, const Vec3d& point) { return merged(a, Bounds{point, point}); }
inline Bounds widened(const Bounds& a, double margin) {
  return {a.min - splat(margin), a.max + splat(margin)};
}

inline Vec3d middle(const Bounds& a) { return 0.5 * (a.min + a.max); }
inline Vec3d extent(const Bounds& a) { return a.max - a.min; }

inline int longest_axis(const Bounds& a) {
  const Vec3d size = extent(a);
  return size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
}

/// Bits 0, 1 and 2 of `index` choose the upper side along x, y and z.
inline Vec3d corner(const Bounds& a, int index) {
  return {(index & 1) ? a.max.x : a.min.x, (index & 2) ? a.max.y : a.min.y, (index & 4) ? a.max.z : a.min.z};
}

inline bool overlaps(const Bounds& a, const Bounds& b) {
  return largest(max(a.min - b.max, b.min - a.max)) <= 0;
}

inline bool encloses(const Bounds& outer, const Bounds& inner) {
  return largest(max(outer.min - inner.min, inner.max - outer.max)) <= 0;
}

/// How much of a box a solid fills. `partial` also stands for "cannot tell cheaply".
enum class Coverage { outside, partial, inside };

}  // namespace pliant
