#pragma once

#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/solid.hpp"
#include "geometry/vdb_grid.hpp"

namespace pliant {

/// Where a level set is negative, once it is scaled about the origin and then moved so that the box around it
/// is centred on zero.
class LevelSetSolid final : public Solid {
 public:
  LevelSetSolid(VdbGrid grid, const Vec3d& scale);

  /// The centre of that box before the move.
  const Vec3d& center() const { return center_; }

  bool contains(const Vec3d& point) const override;
  Coverage coverage(const Bounds& box) const override;
  double volume() const override { return volume_; }
  Bounds turned_bounds(const Mat3d& rotation) const override;

 private:
  VdbGrid grid_;
  Vec3d center_{}, origin_{};  ///< the second is where voxel (0, 0, 0) lies after the move
  Mat3d to_index_{};
  Vec3d voxel_extent_{};
  std::vector<Bounds> patches_;  ///< around the surface's crossings in each small block of voxels
  BoxTree patch_tree_;
  double volume_ = 0;
};

}  // namespace pliant
