// A point's volume is that of its Voronoi cell, summed over rays from it. At a free surface the cell is open,
// and the mirror image of its inner half closes it.
//
// Ward takes the root of the determinant of the neighbours' moments (equation 3.15). Even about their
// centroid, that gives coarse points beside fine ones under half their volume, and misses a tenth of a
// flattened body.

#include "run/point_volumes.hpp"

#include <array>

#include "cpu/executor.hpp"
#include "geometry/bounds.hpp"
#include "physics/motion.hpp"

#include "solvers/neighbors/search.hpp"

namespace pliant {
namespace {

constexpr int ray_count = 96;
/// A ray that gets this share of the way to the farthest neighbour has left the material.
constexpr double open_share = 0.75;
/// No ray of an open cell goes beyond this share of the second nearest distance. It gives sheets their
/// thickness.
constexpr double open_reach = 0.8;
/// Of the median.
constexpr double least_share = 1e-3, most_share = 512;
/// Of a point's own volume.
constexpr double most_if_open = 1.5, most_if_closed = 8;

using Rays = std::array<Vec3d, ray_count>;

/// Evenly spread, along a spiral at the golden angle.
Rays make_rays() {
  Rays rays{};
  for (int k = 0; k < ray_count; ++k) {
    const double z = 1 - (2 * k + 1.0) / ray_count, angle = k * pi * (3 - std::sqrt(5.0));
    rays[k] = {std::sqrt(1 - z * z) * std::cos(angle), std::sqrt(1 - z * z) * std::sin(angle), z};
  }
  return rays;
}

double volume_among(const std::vector<Vec3d>& points, std::size_t own, const std::uint32_t* list,
                    const Rays& rays, double own_volume) {
  // One over the distance to the cell's wall, along each ray and against it.
  std::array<double, ray_count> ahead{}, behind{};
  double nearest = unlimited, second = unlimited, farthest = 0;
  Vec3d inward{};
  for (int k = 0; k < neighbors::list_size && list[k] != neighbors::none; ++k) {
    const Vec3d offset = points[list[k]] - points[own];
    const double distance = length(offset);
    if (distance == 0) continue;
    second = min(second, max(nearest, distance));
    nearest = min(nearest, distance);
    farthest = max(farthest, distance);
    inward = inward + (1 / distance) * offset;
    const Vec3d wall = (2 / square(distance)) * offset;
    for (int ray = 0; ray < ray_count; ++ray) {
      ahead[ray] = max(ahead[ray], dot(wall, rays[ray]));
      behind[ray] = max(behind[ray], -dot(wall, rays[ray]));
    }
  }
  if (farthest == 0) return 0;
  const bool open = std::ranges::min(ahead) * open_share * farthest < 1;
  double total = 0;
  for (int ray = 0; ray < ray_count; ++ray) {
    const double inner = dot(inward, rays[ray]) > 0 ? ahead[ray] : behind[ray];
    total += 1 / std::pow(open ? max(inner, 1 / (open_reach * min(second, farthest))) : ahead[ray], 3);
  }
  const auto coincides = [&](std::uint32_t other) {
    return other != neighbors::none && length(points[other] - points[own]) == 0;
  };
  const double volume = 4 * pi / 3 * total / ray_count /
                        double(1 + std::count_if(list, list + neighbors::list_size, coincides));
  return min(volume, (open ? most_if_open : most_if_closed) * own_volume);
}

}  // namespace

std::vector<double> estimate_volumes(const std::vector<Vec3d>& points, const std::vector<double>& own) {
  if (points.empty()) return {};
  Bounds box = empty_bounds();
  for (const Vec3d& point : points) box = merged(box, point);
  const double scale = 1 / max(largest(extent(box)), 1e-300);
  cpu::Executor executor;
  neighbors::Search<cpu::Executor> search(executor, points.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    search.points().store(i, {cast<float>(scale * (points[i] - middle(box))), 4});
  const std::uint32_t* lists = search.run(executor).lists.data();

  const Rays rays = make_rays();
  std::vector<double> volumes(points.size());
  executor.for_each(points.size(), [&](std::size_t i) {
    volumes[i] =
        volume_among(points, i, lists + neighbors::list_size * i, rays, own.empty() ? unlimited : own[i]);
  });
  if (!own.empty()) return volumes;
  std::vector<double> sorted = volumes;
  const auto median = sorted.begin() + std::ssize(sorted) / 2;
  std::ranges::nth_element(sorted, median);
  for (double& volume : volumes) volume = clamp(volume, least_share * *median, most_share * *median);
  return volumes;
}

}  // namespace pliant
