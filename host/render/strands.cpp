#include "render/strands.hpp"

#include <cmath>

namespace pliant::render {
namespace {

/// In pixels. Above 1, no strand passes between the centres of two neighbours.
constexpr double thinnest_strand = 1.2;

/// In pixels. From this width on, a strand is shaded with its own normals.
constexpr double round_strand = 4;

/// Of the way along a segment.
double share_along(const ShapeHit& hit) { return clamp(hit.weights.y, 0.0, 1.0); }

}  // namespace

Strands::Strands(std::span<const Vec3f> points, const std::vector<Polyline>& lines, double radius,
                 const Vec3d& eye, double pixel_angle)
    : eye_(eye), pixel_angle_(pixel_angle) {
  for (const Polyline& line : lines) {
    for (std::size_t index = 0; index < line.size(); ++index) {
      const Vec3f& center = points[line[index]];
      if (index + 1 < line.size()) first_knots_.push_back(static_cast<std::uint32_t>(knots_.size()));
      knots_.push_back({center, float(max(radius, 0.5 * thinnest_strand * pixel_width_at(center)))});
      points_.push_back(line[index]);
    }
  }
  segments_ = ShapeSet(knots_, first_knots_);
}

// The few rays of a pixel would meet a thin strand at normals that differ from pixel to pixel and from frame
// to frame, and it would sparkle. So it is shaded as a ribbon that faces them.
Strands::Spot Strands::spot_at(const ShapeHit& hit, const Vec3d& direction) const {
  const Knot& start = knots_[first_knots_[hit.element]];
  const Knot& end = knots_[first_knots_[hit.element] + 1];
  const double radius = std::lerp(double(start.radius), double(end.radius), share_along(hit));
  const double pixels = 2 * radius / pixel_width_at(start.center);
  const double roundness = clamp((pixels - thinnest_strand) / (round_strand - thinnest_strand), 0.0, 1.0);

  const Vec3d along = cast<double>(end.center - start.center);
  const Vec3d facing = cross(along, cross(along, direction));
  const Vec3d ribbon = length(facing) > 0 ? normalized(facing) : -direction;
  const Vec3d blend = roundness * hit.normal + (1 - roundness) * ribbon;
  const Vec3d normal = length(blend) > 0 ? normalized(blend) : ribbon;
  return {normal, roundness, radius * (1.1 - dot(normal, hit.normal))};
}

double Strands::value_at(const ShapeHit& hit, std::span<const float> values) const {
  const std::uint32_t first = first_knots_[hit.element];
  return std::lerp(double(values[points_[first]]), double(values[points_[first + 1]]), share_along(hit));
}

}  // namespace pliant::render
