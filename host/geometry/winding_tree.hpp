#pragma once

#include <optional>
#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Triangles arranged to give the generalised winding number (Jacobson, Kavan and Sorkine-Hornung 2013) in
/// logarithmic time: a far cluster counts as one dipole (Barill et al. 2018).
class WindingTree {
 public:
  /// `triangles` is not empty, and `closed` says that they leave no rim.
  WindingTree(std::vector<Triangle> triangles, bool closed);

  bool closed() const { return closed_; }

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

  /// The winding number of a closed surface from a ray along +x, unless the ray grazes an edge.
  std::optional<int> count_crossings(const Vec3d& point) const;

  /// A cluster is far from `far_ratio` times its radius on.
  double sum_solid_angles(const Vec3d& point, double far_ratio) const;

  std::vector<Triangle> triangles_;
  bool closed_;
  BoxTree tree_;
  std::vector<Dipole> dipoles_;  ///< one per node
};

}  // namespace pliant
