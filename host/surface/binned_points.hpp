#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "pliant/frame.hpp"
#include "surface/voxel_block.hpp"

namespace pliant::surface {

/// In voxels. Throws InputError if it is not finite, or too far away for its voxel to be numbered.
Vec3d place_of_point(const BodyFrame& frame, std::size_t point, double voxel_size);

/// Throws InputError if it is not finite.
Vec3f velocity_of_point(const BodyFrame& frame, std::size_t point);

struct BinnedPoint {
  Vec3f place;  ///< from its block's first voxel, so it is as exact far from the origin as near it
  float weight;
  Vec3f velocity;
};

/// A body's points, sorted by the block of their nearest voxel and then in the frame's order.
class BinnedPoints {
 public:
  /// Throws InputError if a point is not finite, or too far away for its voxel to be numbered.
  BinnedPoints(const BodyFrame& frame, double voxel_size);

  /// The blocks that hold points, in rising order.
  const std::vector<BlockKey>& blocks() const { return blocks_; }

  std::span<BinnedPoint> in_block(std::size_t block) {
    return {points_.data() + starts_[block], points_.data() + starts_[block + 1]};
  }
  std::span<const BinnedPoint> in_block(std::size_t block) const {
    return {points_.data() + starts_[block], points_.data() + starts_[block + 1]};
  }

  static BlockKey block_of(const Vec3d& place) {
    const auto along = [](double value) { return std::int64_t(std::floor((value + 0.5) / block_side)); };
    return {along(place.x), along(place.y), along(place.z)};
  }

  /// Calls visit(first voxel, points) for each block that may have points in a box, in rising order.
  template <class Visit>
  void for_each_block(const Vec3d& low, const Vec3d& high, const Visit& visit) const {
    const BlockKey first = block_of(low), last = block_of(high);
    auto block = blocks_.begin();
    for (std::int64_t x = first[0]; x <= last[0]; ++x) {
      for (std::int64_t y = first[1]; y <= last[1]; ++y) {
        block = std::lower_bound(block, blocks_.end(), BlockKey{x, y, first[2]});
        for (; block != blocks_.end() && *block <= BlockKey{x, y, last[2]}; ++block)
          visit(first_voxel(*block), in_block(block - blocks_.begin()));
      }
    }
  }

 private:
  std::vector<BlockKey> blocks_;
  std::vector<std::size_t> starts_;  ///< each block's first point, and then the number of points
  std::vector<BinnedPoint> points_;
};

}  // namespace pliant::surface
