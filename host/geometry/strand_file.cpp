#include <algorithm>

#include "geometry/input_file.hpp"
#include "geometry/strand_formats.hpp"
#include "pliant/error.hpp"

namespace pliant {

Polyline placed_strand(std::vector<Vec3d> points, const Transform& transform, bool may_close) {
  Bounds box = empty_bounds();
  for (Vec3d& point : points) {
    point = transform.rotation * times(transform.scale, point) + transform.translation;
    box = merged(box, point);
  }
  // A circle written by a script misses its start by the rounding of sin(2π).
  const double tolerance = 1e-9 * length(extent(box));
  const auto coincide = [&](const Vec3d& a, const Vec3d& b) { return length(a - b) <= tolerance; };
  points.erase(std::unique(points.begin(), points.end(), coincide), points.end());
  const bool closed = may_close && points.size() > 1 && coincide(points.front(), points.back());
  if (closed) points.pop_back();
  return {std::move(points), closed};
}

std::vector<Polyline> load_strands(const std::filesystem::path& file, const Transform& transform) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".hair") return load_hair_strands(file, transform);
  if (extension == ".obj") return load_obj_strands(file, transform);
  throw InputError(file.string() + ": a file of strands must end in .hair or .obj");
}

}  // namespace pliant
