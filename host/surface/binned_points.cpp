#include "surface/binned_points.hpp"

#include <oneapi/tbb/parallel_sort.h>

#include <utility>

#include "pliant/error.hpp"

namespace pliant::surface {
namespace {

constexpr double farthest_voxel = 1e12;  // a double still resolves 1e-4 voxels there

}  // namespace

BinnedPoints::BinnedPoints(const BodyFrame& frame, double voxel_size) {
  const auto place_of = [&](std::size_t point) {
    const auto& [x, y, z] = frame.positions[point];
    return (1 / voxel_size) * Vec3d{x, y, z};
  };
  std::vector<std::pair<BlockKey, std::size_t>> order(frame.positions.size());
  for (std::size_t point = 0; point < order.size(); ++point) {
    const Vec3d place = place_of(point);
    if (!(length(place) < farthest_voxel))
      throw InputError("a point is not finite, or too far from the origin for the body's spacing");
    order[point] = {block_of(place), point};
  }
  tbb::parallel_sort(order);

  points_.reserve(order.size());
  for (const auto& [block, point] : order) {
    if (blocks_.empty() || blocks_.back() != block) {
      blocks_.push_back(block);
      starts_.push_back(points_.size());
    }
    const auto& [x, y, z] = frame.velocities[point];
    if (!std::isfinite(double{x} + y + z)) throw InputError("a velocity is not finite");
    points_.push_back({cast<float>(place_of(point) - first_voxel(block)), 1, {x, y, z}});
  }
  starts_.push_back(points_.size());
}

}  // namespace pliant::surface
