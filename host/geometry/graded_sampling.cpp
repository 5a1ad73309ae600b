#include <tbb/parallel_for.h>

#include "geometry/primitive_solid.hpp"
#include "geometry/sampling.hpp"
#include "geometry/solid.hpp"

namespace pliant {
namespace {

/// A sharper step in spacing lets pressure push the fine points into the coarse ones.
constexpr double growth = 1.26;
constexpr double shell_spacings = 1.5;

/// Whether the shape goes on for `depth` from the point in 26 directions. At a flat face, that takes in
/// points up to a ninth shallower.
bool lies_deeper(const Shape& shape, const PrimitiveSolid& primitive, const Vec3d& point, double depth) {
  const Vec3d own = transpose(shape.primitive.axes) * (point - shape.primitive.center);
  for (int k = 0; k < 27; ++k) {
    if (k == 13) continue;
    const Vec3d probe = own + depth * normalized(cast<double>(Vec3i{k / 9 - 1, k / 3 % 3 - 1, k % 3 - 1}));
    if (!(shape.solid ? shape.solid->contains(probe) : primitive.contains(probe))) return false;
  }
  return true;
}

}  // namespace

double estimate_graded_count(const Shape& shape, double spacing, double interior) {
  const Vec3d size = extent(own_bounds(shape));
  const double area = 2 * (size.x * size.y + size.y * size.z + size.z * size.x);
  double count = 0;
  for (double left = volume(shape); left > 0; spacing = min(growth * spacing, interior)) {
    const double shell = spacing >= interior ? left : min(left, area * shell_spacings * spacing);
    count += shell / std::pow(spacing, 3);
    left -= shell;
  }
  return count;
}

std::vector<Vec3d> sample_graded(const Shape& shape, double spacing, double interior, Sampling sampling,
                                 std::uint64_t seed) {
  const PrimitiveSolid primitive(shape);
  std::vector<Vec3d> points;
  for (double top = 0;; spacing = min(growth * spacing, interior)) {
    const bool last = spacing >= interior;
    const double bottom = top + shell_spacings * spacing;
    const std::vector<Vec3d> all = sample(shape, spacing, sampling, seed).positions;
    std::vector<char> chosen(all.size());
    tbb::parallel_for(std::size_t{0}, all.size(), [&](std::size_t i) {
      chosen[i] = (top == 0 || lies_deeper(shape, primitive, all[i], top)) &&
                  (last || !lies_deeper(shape, primitive, all[i], bottom));
    });
    for (std::size_t i = 0; i < all.size(); ++i) {
      if (chosen[i] != 0) points.push_back(all[i]);
    }
    if (last) return points;
    top = bottom;
  }
}

}  // namespace pliant
