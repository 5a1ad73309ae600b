// A cubic lattice is recognised, however thin. Any other cloud's density is a sum of Gaussians at some of its
// points. At a width of 0.6 spacings the sum is within 0.5% for a lattice or blue noise, and it needs only
// two layers of neighbours.

#include "geometry/cloud_spacing.hpp"

#include <algorithm>
#include <random>
#include <utility>

#include "geometry/box_tree.hpp"

namespace pliant {
namespace {

constexpr std::size_t most_probes = 1000, neighbor_count = 64, lattice_neighbor_count = 19;
constexpr double width_in_spacings = 0.6;
constexpr double lattice_tolerance = 0.02;

/// From a point to its nearest neighbours, the nearest first. It is the first of them itself.
using Offsets = std::vector<Vec3d>;

Offsets find_neighbors(const std::vector<Vec3d>& points, const BoxTree& tree, const Vec3d& point) {
  Offsets offsets;
  double reach = 1e-7 * length(extent(tree.nodes().front().box));
  while (offsets.size() < min(neighbor_count, points.size())) {
    reach *= 1.5;
    offsets.clear();
    tree.for_each_near(widened({point, point}, reach), [&](int index) {
      if (length(points[index] - point) <= reach) offsets.push_back(points[index] - point);
    });
  }
  std::ranges::sort(offsets, {}, [](const Vec3d& offset) { return dot(offset, offset); });
  offsets.resize(min(neighbor_count, offsets.size()));
  return offsets;
}

/// The side of the cubic lattice that the nearest offsets fill without gaps, if they do.
std::optional<double> lattice_side(const Offsets& offsets) {
  const double unit = dot(offsets[1], offsets[1]);
  if (unit == 0) return std::nullopt;
  double total = 0, steps = 0;
  for (std::size_t index = 1; index < min(lattice_neighbor_count, offsets.size()); ++index) {
    const double product = dot(offsets[index], offsets[1]) / unit;
    if (abs(product - std::round(product)) > 4 * lattice_tolerance) return std::nullopt;
    const auto is_step = [&](const Vec3d& other) {
      return abs(length(offsets[index] - other) / sqrt(unit) - 1) < lattice_tolerance;
    };
    const auto nearer_end = offsets.begin() + static_cast<std::ptrdiff_t>(index);
    const auto before = std::find_if(offsets.begin(), nearer_end, is_step);
    if (before == nearer_end) return std::nullopt;
    total += length(offsets[index] - *before);
    ++steps;
  }
  return total / steps;
}

/// From the quarter of the probes whose neighbours lie most evenly around them, which are those inside.
double refine_spacing(const std::vector<Offsets>& probes, double spacing) {
  const double width = width_in_spacings * spacing;
  std::vector<std::pair<double, double>> imbalances_and_sums;
  for (const Offsets& offsets : probes) {
    double total = 0;
    Vec3d moment{};
    for (const Vec3d& offset : offsets) {
      const double weight = std::exp(-dot(offset, offset) / (2 * square(width)));
      total += weight;
      moment = moment + weight * offset;
    }
    // Divided twice, so that a stray point, which has only itself, does not seem the most even of all.
    imbalances_and_sums.emplace_back((length(moment) + 0.05 * width) / square(total), total);
  }
  std::ranges::sort(imbalances_and_sums);
  imbalances_and_sums.resize(1 + probes.size() / 4);
  double mean = 0;
  for (const auto& [imbalance, total] : imbalances_and_sums) {
    mean += total / static_cast<double>(imbalances_and_sums.size());
  }
  return width * sqrt(2 * pi) / std::cbrt(mean);
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

}  // namespace

std::optional<double> estimate_spacing(const std::vector<Vec3d>& points) {
  std::vector<Bounds> boxes;
  boxes.reserve(points.size());
  for (const Vec3d& point : points) boxes.push_back({point, point});
  const BoxTree tree(boxes);
  if (points.empty() || length(extent(tree.nodes().front().box)) == 0) return std::nullopt;

  std::mt19937_64 engine(points.size());
  std::vector<Offsets> probes;
  std::vector<double> sides, guesses;
  for (std::size_t index = 0; index < min(most_probes, points.size()); ++index) {
    const Vec3d& point = points[points.size() > most_probes ? engine() % points.size() : index];
    const Offsets& offsets = probes.emplace_back(find_neighbors(points, tree, point));
    if (const std::optional<double> side = lattice_side(offsets)) sides.push_back(*side);
    guesses.push_back(length(offsets.back()) * std::cbrt(4 * pi / 3 / static_cast<double>(offsets.size())));
  }
  if (2 * sides.size() > probes.size()) return median(sides);

  double spacing = median(guesses);
  if (spacing == 0) return std::nullopt;
  for (int pass = 0; pass < 10; ++pass) spacing = refine_spacing(probes, spacing);
  return spacing;
}

}  // namespace pliant
