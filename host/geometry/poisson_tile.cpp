// Random points in a periodic cube push each other apart until they settle like the atoms of a glass. That is
// far more even than dart throwing: at 8 points a cell, the mass at grid nodes varies by about 0.2%.

#include <array>
#include <utility>

#include "geometry/random.hpp"
#include "geometry/sampling.hpp"
#include "geometry/tile.hpp"
#include "physics/motion.hpp"

namespace pliant {
namespace {

constexpr double period = Tile::side;
constexpr double repulsion_range = 1.8;
constexpr double list_range = 2;  // the margin covers the motion between two rebuilds of the pair list
constexpr int bins_per_side = static_cast<int>(period / list_range);

struct Pair {
  int first, second;
  Vec3d shift;  ///< takes the second point to its periodic copy beside the first
};

double wrap(double coordinate) { return coordinate - period * std::floor(coordinate / period); }

int bin_index(const Vec3i& bin) {
  const auto wrapped = [](int index) { return (index + bins_per_side) % bins_per_side; };
  return wrapped(bin.x) + bins_per_side * (wrapped(bin.y) + bins_per_side * wrapped(bin.z));
}

/// Wraps the points into the cube and lists the pairs within `list_range`.
std::vector<Pair> find_pairs(std::vector<Vec3d>& points) {
  const auto copy_shift = [](int bin) { return bin < 0 ? -period : bin >= bins_per_side ? period : 0.0; };
  std::vector<std::vector<int>> bins(bins_per_side * bins_per_side * bins_per_side);
  std::vector<Pair> pairs;
  for (int index = 0; index < Tile::size; ++index) {
    Vec3d& point = points[index];
    point = {wrap(point.x), wrap(point.y), wrap(point.z)};
    const Vec3i home = min(cast<int>((1 / list_range) * point), splat(bins_per_side - 1));
    for (int neighbor = 0; neighbor < 27; ++neighbor) {
      const Vec3i bin = home + Vec3i{neighbor % 3 - 1, neighbor / 3 % 3 - 1, neighbor / 9 - 1};
      const Vec3d shift{copy_shift(bin.x), copy_shift(bin.y), copy_shift(bin.z)};
      for (const int other : bins[bin_index(bin)]) {
        const Vec3d gap = points[other] + shift - point;
        if (dot(gap, gap) < square(list_range)) pairs.push_back({index, other, shift});
      }
    }
    bins[bin_index(home)].push_back(index);
  }
  return pairs;
}

/// Gradient descent with momentum on the energy of soft spheres. Momentum carries the long waves of density
/// away, which plain descent would take hundreds of steps to do.
void relax(std::vector<Vec3d>& points) {
  constexpr int rebuilds = 5, steps_per_rebuild = 8;
  constexpr double stiffness = 0.07, momentum = 0.8;
  std::vector<Vec3d> moves(points.size(), Vec3d{});
  for (int rebuild = 0; rebuild < rebuilds; ++rebuild) {
    const std::vector<Pair> pairs = find_pairs(points);
    for (int step = 0; step < steps_per_rebuild; ++step) {
      for (const Pair& pair : pairs) {
        const Vec3d gap = points[pair.second] + pair.shift - points[pair.first];
        const double distance = length(gap);
        const Vec3d push = stiffness * square(max(repulsion_range - distance, 0.0)) / distance * gap;
        moves[pair.first] = moves[pair.first] - push;
        moves[pair.second] = moves[pair.second] + push;
      }
      for (std::size_t index = 0; index < points.size(); ++index) {
        points[index] = points[index] + moves[index];
        moves[index] = momentum * moves[index];
      }
    }
  }
}

/// Parts the pairs that are under the promised distance, and says whether there were any.
bool part_close_pairs(std::vector<Vec3d>& points) {
  bool found = false;
  for (const Pair& pair : find_pairs(points)) {
    const Vec3d gap = points[pair.second] + pair.shift - points[pair.first];
    if (length(gap) > 1.01 * poisson_minimum_distance) continue;
    const Vec3d push = 0.5 * (1.05 * poisson_minimum_distance / length(gap) - 1) * gap;
    points[pair.first] = points[pair.first] - push;
    points[pair.second] = points[pair.second] + push;
    found = true;
  }
  return found;
}

}  // namespace

Tile poisson_tile(std::uint64_t seed) {
  std::mt19937_64 engine(seed);
  // A lattice starts with no long waves of density, and two cells' worth of jitter leaves no trace of its
  // rows.
  std::vector<Vec3d> points = grid_tile({}).points;
  for (Vec3d& point : points) {
    point = point + random_in_unit_cube(engine);
    point = point + random_in_unit_cube(engine);
  }
  relax(points);
  while (part_close_pairs(points)) continue;
  return {std::move(points), rotation_matrix(Vec3d{0.4, 0.7, 1.0} + 0.5 * random_in_unit_cube(engine))};
}

}  // namespace pliant
