#pragma once

#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Triangles arranged to give the distance to the nearest. One with no area counts as its sides.
class TriangleTree {
 public:
  explicit TriangleTree(std::vector<Triangle> triangles);

  /// The distance to the nearest triangle, or `limit` if that is less.
  double distance(const Vec3d& point, double limit) const;

  /// The index of the nearest triangle, or -1 if all are `limit` away or more.
  int nearest(const Vec3d& point, double limit) const;

  /// Whether any triangle is at most `reach` away.
  bool reaches(const Vec3d& point, double reach) const;

 private:
  struct Nearest {
    double squared_distance;
    int triangle = -1;
  };

  void approach(int node, const Vec3d& point, Nearest& best) const;

  std::vector<Triangle> triangles_;
  BoxTree tree_;
};

}  // namespace pliant
