#pragma once

#include "geometry/solid.hpp"
#include "geometry/triangle_tree.hpp"

namespace pliant {

/// All that lies within half a thickness of a mesh's triangles, on either side. It is cut off square at the
/// mesh's open edges, so a flat sheet's volume is its area times the thickness.
class ThickSurface final : public Solid {
 public:
  /// The mesh is welded.
  ThickSurface(TriangleMesh mesh, double thickness);

  bool contains(const Vec3d& point) const override;
  Coverage coverage(const Bounds& box) const override;
  double volume() const override { return volume_; }
  Bounds turned_bounds(const Mat3d& rotation) const override;

 private:
  TriangleMesh mesh_;
  TriangleTree faces_, open_edges_;
  double reach_;  ///< half the thickness
  double volume_ = 0;
};

}  // namespace pliant
