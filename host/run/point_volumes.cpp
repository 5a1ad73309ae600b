// With poly6 weights w of radius c, material of one point per volume v has Σ w = (64π/315) c³ / v, and a
// covariance of c²/11 in each direction. So v follows from the covariance's determinant, with no need of c.
//
// Ward's equation 3.15 takes the moments about the point itself, which doubles the volumes at a surface and
// multiplies those at a corner by eight. About the neighbours' centroid they shrink with the missing
// material.

#include "run/point_volumes.hpp"

#include <numeric>

#include "cpu/executor.hpp"
#include "geometry/bounds.hpp"
#include "physics/motion.hpp"
#include "physics/symmetric_eigen.hpp"
#include "solvers/neighbors/search.hpp"

namespace pliant {
namespace {

/// A sheet or a line of points is taken to be one nearest distance thick. This is its variance across, over
/// the square of that distance.
constexpr double least_variance = 1 / 8.8;
/// Of the mean. Points that coincide must still have a mass.
constexpr double least_share = 1e-3;

double volume_among(const std::vector<Vec3d>& points, std::size_t own, const std::uint32_t* list) {
  const auto count = int(std::find(list, list + neighbors::list_size, neighbors::none) - list);
  double nearest = unlimited, cutoff = 0;
  for (int k = 0; k < count; ++k) {
    const double distance = length(points[list[k]] - points[own]);
    nearest = min(nearest, distance);
    cutoff = max(cutoff, distance);
  }
  if (cutoff == 0) return 0;
  double total = 1;
  Vec3d first{};
  Mat3d second{};
  for (int k = 0; k < count; ++k) {
    const Vec3d offset = (1 / cutoff) * (points[list[k]] - points[own]);
    const double weight = std::pow(1 - dot(offset, offset), 3);
    total += weight;
    first = first + weight * offset;
    second = second + outer(weight * offset, offset);
  }
  const Mat3d c = (1 / total) * second - (1 / square(total)) * outer(first, first);
  const Vec3d variances = max(symmetric_eigen(Sym3<double>{c.x.x, c.y.y, c.z.z, c.x.y, c.x.z, c.y.z}).values,
                              splat(least_variance * square(nearest / cutoff)));
  return 64 * pi / 315 * std::pow(11 * cutoff * cutoff, 1.5) *
         std::sqrt(variances.x * variances.y * variances.z) / total;
}

}  // namespace

std::vector<double> estimate_volumes(const std::vector<Vec3d>& points) {
  if (points.empty()) return {};
  Bounds box = empty_bounds();
  for (const Vec3d& point : points) box = merged(box, point);
  const double scale = 1 / max(largest(extent(box)), 1e-300);
  cpu::Executor executor;
  neighbors::Search<cpu::Executor> search(executor, points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    search.points().store(i, {cast<float>(scale * (points[i] - middle(box))), 4});
  const std::uint32_t* lists = search.run(executor).lists.data();

  std::vector<double> volumes(points.size());
  executor.for_each(points.size(), [&](std::size_t i) {
    volumes[i] = volume_among(points, i, lists + neighbors::list_size * i);
  });
  const double mean = std::accumulate(volumes.begin(), volumes.end(), 0.0) / double(volumes.size());
  for (double& volume : volumes) volume = max(volume, least_share * mean);
  return volumes;
}

}  // namespace pliant
