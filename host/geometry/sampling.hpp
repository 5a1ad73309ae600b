#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "geometry/shape.hpp"

namespace pliant {

enum class Sampling {
  poisson,  ///< blue noise: even, with no preferred direction
  grid      ///< a cubic lattice along the shape's own axes, symmetric about its centre
};

/// No two Poisson points are closer than this many spacings.
inline constexpr double poisson_minimum_distance = 0.8;

struct Samples {
  std::vector<Vec3d> positions;  ///< neighbours in the array are mostly neighbours in space
  double point_volume = 0;       ///< the shape's volume over the number of points
};

/// One of several consecutive parts of a shape's points.
struct Portion {
  std::size_t index = 0, count = 1;

  template <class T>
  std::span<const T> of(const std::vector<T>& all) const {
    const std::size_t first = all.size() * index / count;
    return std::span(all).subspan(first, all.size() * (index + 1) / count - first);
  }
};

/// About how many points `sample` would give. It takes no time, however large the answer.
double estimate_point_count(const Shape& shape, double spacing);

/// Fills a shape with one point per spacing³. A shape too small or too thin for the spacing gives none.
/// The result does not depend on the number of threads. A cloud gives its own points, in their order.
Samples sample(const Shape& shape, double spacing, Sampling sampling, std::uint64_t seed);

/// A portion of those points, without making the rest.
std::vector<Vec3d> sample_portion(const Shape& shape, double spacing, Sampling sampling, std::uint64_t seed,
                                  Portion portion);

/// The volume of each, if the whole shape has so many.
double point_volume(const Shape& shape, std::size_t count);

/// Points at `spacing` near the surface, and then in shells each a quarter coarser than the last, until it is
/// `interior`. The shape is not a cloud.
std::vector<Vec3d> sample_graded(const Shape& shape, double spacing, double interior, Sampling sampling,
                                 std::uint64_t seed);

/// About how many points that gives, taking the surface to be that of the box around the shape.
double estimate_graded_count(const Shape& shape, double spacing, double interior);

}  // namespace pliant
