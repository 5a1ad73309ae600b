#include "surface/binned_kernels.hpp"

#include <oneapi/tbb/parallel_sort.h>

#include <algorithm>
#include <utility>

#include "surface/binned_points.hpp"

namespace pliant::surface {
namespace {

/// From a block to the far side of the layer around it, and slightly more, so that rounding never decides
/// whether a kernel counts.
constexpr double block_rim = 1.05;

bool may_reach(const EllipsoidKernel& kernel, const BlockKey& first, const BlockKey& last) {
  const Vec3d low = first_voxel(first) - splat(block_rim);
  const Vec3d high = first_voxel(last) + splat(block_side - 1 + block_rim);
  const Mat3d to_ball = cast<double>(kernel.to_ball);
  const Vec3d middle = to_ball * (0.5 * (low + high) - kernel.center);
  const Vec3d half_size = Mat3d{abs(to_ball.x), abs(to_ball.y), abs(to_ball.z)} * (0.5 * (high - low));
  return length(max(abs(middle) - half_size, splat(0.0))) < 1;
}

/// Halves the range of blocks, as a slanted needle reaches very few of those in the box around it.
template <class Visit>
void for_each_reached(const EllipsoidKernel& kernel, const BlockKey& first, const BlockKey& last,
                      const Visit& visit) {
  if (!may_reach(kernel, first, last)) return;
  if (first == last) return visit(first);
  int axis = 0;
  for (const int other : {1, 2}) {
    if (last[other] - first[other] > last[axis] - first[axis]) axis = other;
  }
  BlockKey lower_last = last, upper_first = first;
  lower_last[axis] = first[axis] + (last[axis] - first[axis]) / 2;
  upper_first[axis] = lower_last[axis] + 1;
  for_each_reached(kernel, first, lower_last, visit);
  for_each_reached(kernel, upper_first, last, visit);
}

}  // namespace

BinnedKernels::BinnedKernels(std::span<const EllipsoidKernel> kernels) {
  std::vector<std::pair<BlockKey, std::uint32_t>> order;
  for (std::uint32_t index = 0; index < kernels.size(); ++index) {
    const EllipsoidKernel& kernel = kernels[index];
    const Vec3d extent = cast<double>(kernel.extent()) + splat(block_rim - 0.5);
    for_each_reached(kernel, BinnedPoints::block_of(kernel.center - extent),
                     BinnedPoints::block_of(kernel.center + extent),
                     [&](const BlockKey& block) { order.emplace_back(block, index); });
  }
  tbb::parallel_sort(order);

  indices_.reserve(order.size());
  for (const auto& [block, index] : order) {
    if (blocks_.empty() || blocks_.back() != block) {
      blocks_.push_back(block);
      starts_.push_back(indices_.size());
    }
    indices_.push_back(index);
  }
  starts_.push_back(indices_.size());
}

std::span<const std::uint32_t> BinnedKernels::reaching(const BlockKey& block) const {
  const auto found = std::ranges::lower_bound(blocks_, block);
  if (found == blocks_.end() || *found != block) return {};
  const std::size_t rank = found - blocks_.begin();
  return {indices_.data() + starts_[rank], indices_.data() + starts_[rank + 1]};
}

}  // namespace pliant::surface
