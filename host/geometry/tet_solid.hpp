#pragma once

#include "geometry/solid.hpp"
#include "geometry/tet_mesh.hpp"
#include "geometry/winding_tree.hpp"

namespace pliant {

/// The space that tetrahedra fill. Their boundary is closed and faces outward, so it needs no repair.
class TetSolid final : public Solid {
 public:
  explicit TetSolid(const TetMesh& mesh);

  bool contains(const Vec3d& point) const override;
  Coverage coverage(const Bounds& box) const override;
  double volume() const override { return volume_; }
  Bounds turned_bounds(const Mat3d& rotation) const override;

 private:
  WindingTree boundary_;
  double volume_;
};

}  // namespace pliant
