#pragma once

#include <algorithm>
#include <limits>
#include <vector>

#include "geometry/triangle_tree.hpp"

namespace pliant::surface {

/// Finds the nearest of some points, of which there is at least one.
class NearestPoints {
 public:
  explicit NearestPoints(const std::vector<Vec3d>& points) : tree_(as_triangles(points)) {}

  int to(const Vec3d& place) const { return tree_.nearest(place, std::numeric_limits<double>::infinity()); }

 private:
  static std::vector<Triangle> as_triangles(const std::vector<Vec3d>& points) {
    std::vector<Triangle> triangles(points.size());
    std::ranges::transform(points, triangles.begin(), [](const Vec3d& p) { return Triangle{p, p, p}; });
    return triangles;
  }

  TriangleTree tree_;
};

}  // namespace pliant::surface
