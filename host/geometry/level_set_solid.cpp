#include "geometry/level_set_solid.hpp"

#include <array>
#include <map>
#include <utility>

#include "geometry/inverse.hpp"
#include "geometry/trilinear.hpp"
#include "geometry/volume_estimate.hpp"

namespace pliant {
namespace {

constexpr double block_side = 4;  // in voxels

}  // namespace

LevelSetSolid::LevelSetSolid(VdbGrid grid, const Vec3d& scale) : grid_(std::move(grid)) {
  const Mat3d steps = diagonal(scale) * grid_.steps();
  std::map<std::array<int, 3>, Bounds> blocks;
  Bounds whole = empty_bounds();
  grid_.for_each_crossing([&](const Vec3d& index) {
    const auto block = [&](int axis) { return static_cast<int>(std::floor(index[axis] / block_side)); };
    Bounds& patch = blocks.try_emplace({block(0), block(1), block(2)}, empty_bounds()).first->second;
    patch = merged(patch, steps * index);
    whole = merged(whole, patch);
  });
  if (blocks.empty()) return;

  origin_ = -middle(whole);
  center_ = times(scale, grid_.origin()) - origin_;
  to_index_ = inverted(steps);
  voxel_extent_ = abs(steps.x) + abs(steps.y) + abs(steps.z);
  patches_.reserve(blocks.size());
  for (const auto& [block, patch] : blocks) patches_.push_back({patch.min + origin_, patch.max + origin_});
  patch_tree_ = BoxTree(patches_);
  volume_ = estimate_volume(*this, patch_tree_.nodes().front().box).volume;
}

bool LevelSetSolid::contains(const Vec3d& point) const {
  return trilinear([&](const Vec3i& index) { return grid_.voxel(index); }, to_index_ * (point - origin_)) < 0;
}

Coverage LevelSetSolid::coverage(const Bounds& box) const {
  // The surface passes only through voxels that have a crossing on one of their edges.
  const Bounds reach{box.min - voxel_extent_, box.max + voxel_extent_};
  if (patch_tree_.any_near(reach, [&](int index) { return overlaps(patches_[index], reach); })) {
    return Coverage::partial;
  }
  return contains(middle(box)) ? Coverage::inside : Coverage::outside;
}

Bounds LevelSetSolid::turned_bounds(const Mat3d& rotation) const {
  Bounds box = empty_bounds();
  for (const Bounds& patch : patches_) {
    for (int index = 0; index < 8; ++index) box = merged(box, rotation * corner(patch, index));
  }
  return box;
}

}  // namespace pliant
