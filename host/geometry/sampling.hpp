#pragma once

#include <cstdint>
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

/// About how many points `sample` would give. It takes no time, however large the answer.
double estimate_point_count(const Shape& shape, double spacing);

/// Fills a shape with one point per spacing³. A shape too small or too thin for the spacing gives none.
/// The result does not depend on the number of threads. A cloud gives its own points, in their order.
Samples sample(const Shape& shape, double spacing, Sampling sampling, std::uint64_t seed);

/// Points at `spacing` near the surface, and then in shells each a quarter coarser than the last, until it is
/// `interior`. The shape is not a cloud.
std::vector<Vec3d> sample_graded(const Shape& shape, double spacing, double interior, Sampling sampling,
                                 std::uint64_t seed);

/// About how many points that gives, taking the surface to be that of the box around the shape.
double estimate_graded_count(const Shape& shape, double spacing, double interior);

}  // namespace pliant
