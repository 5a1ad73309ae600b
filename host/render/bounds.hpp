#pragma once

#include "render/ray.hpp"

namespace pliant::render {

/// An axis-aligned box, empty until a point is added.
struct Bounds {
  Vec3d low = splat(infinity);
  Vec3d high = splat(-infinity);

  void add(const Vec3d& point) {
    low = min(low, point);
    high = max(high, point);
  }

  bool empty() const { return low.x > high.x; }
  bool contains(const Vec3d& point) const { return smallest(min(point - low, high - point)) >= 0; }
  Vec3d center() const { return 0.5 * (low + high); }
  Vec3d size() const { return high - low; }
  Bounds grown(double margin) const { return {low - splat(margin), high + splat(margin)}; }
};

}  // namespace pliant::render
