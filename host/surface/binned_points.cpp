#include "surface/binned_points.hpp"

#include <oneapi/tbb/parallel_sort.h>

#include <utility>

#include "pliant/error.hpp"

namespace pliant::surface {

Vec3d place_of_point(const BodyFrame& frame, std::size_t point, double voxel_size) {
  constexpr double farthest_voxel = 1e12;  // a double still resolves 1e-4 voxels there
  const auto& [x, y, z] = frame.positions[point];
  const Vec3d place = (1 / voxel_size) * Vec3d{x, y, z};
  if (!(length(place) < farthest_voxel))
    throw InputError("a point is not finite, or too far from the origin for the body's spacing");
  return place;
}

Vec3f velocity_of_point(const BodyFrame& frame, std::size_t point) {
  const auto& [x, y, z] = frame.velocities[point];
  if (!std::isfinite(double{x} + y + z)) throw InputError("a velocity is not finite");
  return {x, y, z};
}

BinnedPoints::BinnedPoints(const BodyFrame& frame, double voxel_size) {
  const auto place_of = [&](std::size_t point) { return place_of_point(frame, point, voxel_size); };
  std::vector<std::pair<BlockKey, std::size_t>> order(frame.positions.size());
  for (std::size_t point = 0; point < order.size(); ++point)
    order[point] = {block_of(place_of(point)), point};
  tbb::parallel_sort(order);

  points_.reserve(order.size());
  for (const auto& [block, point] : order) {
    if (blocks_.empty() || blocks_.back() != block) {
      blocks_.push_back(block);
      starts_.push_back(points_.size());
    }
    points_.push_back(
        {cast<float>(place_of(point) - first_voxel(block)), 1, velocity_of_point(frame, point)});
  }
  starts_.push_back(points_.size());
}

}  // namespace pliant::surface
