#pragma once

#include <optional>
#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/shells.hpp"

namespace pliant {

/// A shell arranged to give its generalised winding number (Jacobson, Kavan and Sorkine-Hornung 2013) fast.
/// With a short rim or none, a ray gives it exactly. Otherwise far clusters count as dipoles (Barill et al.
/// 2018).
class WindingTree {
 public:
  explicit WindingTree(Shell shell);

  bool closed() const { return rim_.empty(); }

  const std::vector<Triangle>& triangles() const { return triangles_; }
  const Bounds& bounds() const { return tree_.nodes().front().box; }

  /// The solid angle of the triangles over 4π: 1 inside a closed surface that faces outward, 0 outside it,
  /// and passing smoothly from one to the other across a hole. It is most exact near ±1/2.
  double winding_number(const Vec3d& point) const;

  bool touches(const Bounds& box) const;

 private:
  struct Dipole {
    Vec3d center;
    Vec3d area;
    double radius_squared;
  };

  /// Exits less entries of a ray along +x, unless it grazes an edge.
  std::optional<int> count_crossings(const Vec3d& point) const;

  /// A cluster is far from `far_ratio` times its radius on.
  double sum_solid_angles(const Vec3d& point, double far_ratio) const;

  std::vector<Triangle> triangles_;
  std::vector<Segment> rim_;
  BoxTree tree_;
  std::vector<Dipole> dipoles_;  ///< one per node
};

}  // namespace pliant
