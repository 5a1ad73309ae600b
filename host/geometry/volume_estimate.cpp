#include "geometry/volume_estimate.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <vector>

#include "geometry/random.hpp"

namespace pliant {
namespace {

constexpr std::size_t fewest_cells = 4096, many_cells = 1 << 16, most_cells = 1 << 20;

double box_volume(const Bounds& box) {
  const Vec3d size = extent(box);
  return size.x * size.y * size.z;
}

/// Replaces the cells by those of their halves that are partly filled, and returns the volume of the full
/// ones.
double refine(const Solid& solid, std::vector<Bounds>& cells) {
  const int axis = longest_axis(cells.front());
  std::vector<Bounds> halves;
  halves.reserve(2 * cells.size());
  for (const Bounds& cell : cells) {
    halves.emplace_back(cell).max[axis] = middle(cell)[axis];
    halves.emplace_back(cell).min[axis] = middle(cell)[axis];
  }
  std::vector<Coverage> coverages(halves.size());
  tbb::parallel_for(std::size_t{0}, halves.size(),
                    [&](std::size_t index) { coverages[index] = solid.coverage(halves[index]); });

  double filled = 0;
  cells.clear();
  for (std::size_t index = 0; index < halves.size(); ++index) {
    if (coverages[index] == Coverage::inside) filled += box_volume(halves[index]);
    if (coverages[index] == Coverage::partial) cells.push_back(halves[index]);
  }
  return filled;
}

/// The volume within cells of one size.
VolumeEstimate probe(const Solid& solid, const std::vector<Bounds>& cells) {
  std::mt19937_64 engine(cells.size());
  std::vector<Vec3d> points;
  points.reserve(cells.size());
  for (const Bounds& cell : cells)
    points.push_back(cell.min + times(random_in_unit_cube(engine), extent(cell)));
  std::vector<char> inside(cells.size());
  tbb::parallel_for(std::size_t{0}, cells.size(), [&](std::size_t index) {
    inside[index] = static_cast<char>(solid.contains(points[index]));
  });

  // The binomial variance bounds that of cells which are filled to different degrees.
  const auto hits = static_cast<double>(std::ranges::count(inside, 1));
  const double variance = 1 + hits * (1 - hits / static_cast<double>(cells.size()));
  return {hits * box_volume(cells.front()), sqrt(variance) * box_volume(cells.front())};
}

}  // namespace

VolumeEstimate estimate_volume(const Solid& solid, const Bounds& box) {
  std::vector<Bounds> cells{box};
  double filled = 0;
  for (std::size_t wanted = fewest_cells;; wanted = 2 * cells.size()) {
    while (!cells.empty() && cells.size() < min(wanted, most_cells)) filled += refine(solid, cells);
    if (cells.empty()) return {filled, 0};
    VolumeEstimate estimate = probe(solid, cells);
    estimate.volume += filled;
    const double relative_error = cells.size() < many_cells ? 1e-3 : 2e-3;
    if (estimate.standard_error <= relative_error * estimate.volume || cells.size() >= most_cells) {
      return estimate;
    }
  }
}

}  // namespace pliant
