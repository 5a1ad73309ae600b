// Copies of one tile of points are laid over the shape in its own frame. Whole boxes of points are taken or
// left wherever the solid allows, so only the points beside its surface are tested one by one.

#include "geometry/sampling.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <bitset>

#include "geometry/primitive_solid.hpp"
#include "geometry/solid.hpp"
#include "geometry/tile.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double most_points = 1e12;
constexpr double thinnest_in_spacings = 0.01;  // a thinner shape would cost its area and give next to nothing

/// One copy of the tile, and which of its points are in the solid.
struct TileCopy {
  Vec3d shift;  ///< in spacings
  std::bitset<Tile::size> chosen;
};

template <class Region>
class Filler {
 public:
  Filler(const Region& solid, const Tile& tile, double spacing)
      : solid_(solid), tile_(tile), spacing_(spacing) {}

  std::vector<TileCopy> fill(const Bounds& box, Portion portion) const {
    const Mat3d to_index = (1 / (spacing_ * square(Tile::side))) * transpose(tile_.steps);
    Bounds range = empty_bounds();
    for (int index = 0; index < 8; ++index) range = merged(range, to_index * corner(box, index));
    for (int axis = 0; axis < 3; ++axis) {
      range.min[axis] = std::floor(range.min[axis]);
      range.max[axis] = std::floor(range.max[axis]);
    }
    std::vector<Vec3d> shifts;
    collect(range, shifts);
    std::vector<TileCopy> copies;
    for (const Vec3d& shift : portion.of(shifts)) copies.push_back({shift, {}});
    tbb::parallel_for(std::size_t{0}, copies.size(),
                      [&](std::size_t index) { choose(copies[index], 1, 0, Tile::size); });
    return copies;
  }

 private:
  Bounds placed(const Bounds& box, const Vec3d& shift) const {
    return {spacing_ * (box.min + shift), spacing_ * (box.max + shift)};
  }

  /// Adds the copies that may meet the solid, from a range of whole indices that includes both its ends.
  void collect(const Bounds& range, std::vector<Vec3d>& shifts) const {
    Bounds box = empty_bounds();
    for (int index = 0; index < 8; ++index) {
      box = merged(box, placed(tile_.boxes[1], tile_.steps * corner(range, index)));
    }
    if (solid_.coverage(box) == Coverage::outside) return;

    const int axis = longest_axis(range);
    if (range.min[axis] == range.max[axis]) {
      shifts.push_back(tile_.steps * range.min);
      return;
    }
    Bounds lower = range, upper = range;
    lower.max[axis] = std::floor(middle(range)[axis]);
    upper.min[axis] = lower.max[axis] + 1;
    collect(lower, shifts);
    collect(upper, shifts);
  }

  void choose(TileCopy& copy, int node, int first, int count) const {
    const Coverage coverage = solid_.coverage(placed(tile_.boxes[node], copy.shift));
    if (coverage == Coverage::outside) return;
    if (coverage == Coverage::partial && count > Tile::leaf_size) {
      choose(copy, 2 * node, first, count / 2);
      choose(copy, 2 * node + 1, first + count / 2, count / 2);
      return;
    }
    for (int index = first; index < first + count; ++index) {
      copy.chosen[index] =
          coverage == Coverage::inside || solid_.contains(spacing_ * (tile_.points[index] + copy.shift));
    }
  }

  const Region& solid_;
  const Tile& tile_;
  double spacing_;
};

/// An odd number of cells across the shape puts a point at its centre, and an even number a cell's corner.
Vec3d grid_offset(const Bounds& box, double spacing) {
  Vec3d offset{};
  for (int axis = 0; axis < 3; ++axis) {
    offset[axis] = std::fmod(std::round(extent(box)[axis] / spacing), 2) == 0 ? 0.5 : 0;
  }
  return offset;
}

std::vector<Vec3d> world_positions(const std::vector<TileCopy>& copies, const Tile& tile, double spacing,
                                   const Primitive& frame) {
  std::vector<std::size_t> starts{0};
  starts.reserve(copies.size() + 1);
  for (const TileCopy& copy : copies) starts.push_back(starts.back() + copy.chosen.count());

  std::vector<Vec3d> positions(starts.back());
  tbb::parallel_for(std::size_t{0}, copies.size(), [&](std::size_t index) {
    std::size_t next = starts[index];
    for (int point = 0; next < starts[index + 1]; ++point) {
      if (!copies[index].chosen[point]) continue;
      positions[next++] = frame.center + frame.axes * (spacing * (tile.points[point] + copies[index].shift));
    }
  });
  return positions;
}

}  // namespace

double estimate_point_count(const Shape& shape, double spacing) {
  if (shape.cloud) return static_cast<double>(shape.cloud->positions.size());
  return volume(shape) / spacing / spacing / spacing;
}

Samples sample(const Shape& shape, double spacing, Sampling sampling, std::uint64_t seed) {
  Samples samples{sample_portion(shape, spacing, sampling, seed, {})};
  samples.point_volume = point_volume(shape, samples.positions.size());
  return samples;
}

double point_volume(const Shape& shape, std::size_t count) {
  if (shape.cloud) return shape.cloud->point_volume;
  return count > 0 ? volume(shape) / static_cast<double>(count) : 0;
}

std::vector<Vec3d> sample_portion(const Shape& shape, double spacing, Sampling sampling, std::uint64_t seed,
                                  Portion portion) {
  if (shape.cloud) {
    const std::span<const Vec3d> own = portion.of(shape.cloud->positions);
    return {own.begin(), own.end()};
  }
  const double estimate = estimate_point_count(shape, spacing);
  if (!(spacing > 0 && estimate <= most_points)) {
    throw InputError(
        fmt::format("cannot fill a shape of {:g} m³ at a spacing of {:g} m", volume(shape), spacing));
  }
  const Bounds box = own_bounds(shape);
  if (estimate == 0 || smallest(extent(box)) < thinnest_in_spacings * spacing) return {};

  const Tile tile = sampling == Sampling::grid ? grid_tile(grid_offset(box, spacing)) : poisson_tile(seed);
  const std::vector<TileCopy> copies = shape.solid
                                           ? Filler(*shape.solid, tile, spacing).fill(box, portion)
                                           : Filler(PrimitiveSolid(shape), tile, spacing).fill(box, portion);
  return world_positions(copies, tile, spacing, shape.primitive);
}

}  // namespace pliant
