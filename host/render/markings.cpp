#include "render/markings.hpp"

#include <cmath>

namespace pliant::render {
namespace {

/// A line's profile, `pixels` from its middle.
double line_cover(double pixels) { return max(0.0, 1 - pixels); }

/// Lines at whole values of a coordinate that changes by `span` in a pixel. They fade as they crowd together.
double lines_cover(double coordinate, double span) {
  const double strength = min(1.0, 1.5 - 6 * span);
  const double gap = abs(coordinate - std::rint(coordinate));
  return strength > 0 && gap < span ? strength * line_cover(gap / span) : 0;
}

}  // namespace

Spot::Spot(const Primitive& shape, const Ray& ray, double distance, double pixel_angle)
    : Spot(shape, ray, distance, pixel_angle, {}) {
  normal_ = nearest_surface(shape.kind, shape.half_size, position_).normal;
}

Spot::Spot(const Primitive& shape, const Ray& ray, double distance, double pixel_angle, const Vec3d& normal)
    : shape_(shape),
      position_(transpose(shape.axes) * (ray.at(distance) - shape.center)),
      direction_(transpose(shape.axes) * ray.direction),
      normal_(normal),
      pixel_width_(distance * pixel_angle) {}

// How much the coordinate along a unit vector changes over the surface from one pixel to the next.
double Spot::pixel_span(const Vec3d& along) const {
  const double slant = dot(direction_, normal_);
  return pixel_width_ * length(slant * along - dot(direction_, along) * normal_) / max(abs(slant), 1e-9);
}

double Spot::grid_cover(double step) const {
  constexpr double minor_strength = 0.5;
  const Mat3d axes = identity<double>();
  const double per_step = 1 / step;
  double cover = 0;
  for (int axis = 0; axis < 3; ++axis) {
    if (abs(normal_[axis]) > 0.95) continue;
    const double coordinate = per_step * position_[axis];
    const double span = per_step * pixel_span(axes.column(axis));
    if (abs(coordinate - std::rint(coordinate)) >= span) continue;
    cover = max(cover, max(minor_strength * lines_cover(coordinate, span),
                           lines_cover(0.1 * coordinate, 0.1 * span)));
  }
  return cover;
}

double Spot::edge_cover() const {
  // `gap` is the distance to the face whose normal is `along`. The face that the spot is on does not count.
  const auto cover_towards = [&](const Vec3d& along, double gap) {
    return abs(dot(along, normal_)) > 0.5 ? 0 : line_cover(abs(gap) / pixel_span(along));
  };
  const Vec3d gaps = shape_.half_size - abs(position_);
  if (shape_.kind == PrimitiveKind::box) {
    return largest(Vec3d{cover_towards({1, 0, 0}, gaps.x), cover_towards({0, 1, 0}, gaps.y),
                         cover_towards({0, 0, 1}, gaps.z)});
  }
  if (shape_.kind == PrimitiveKind::cylinder) {
    const SurfacePoint<double> side = round_surface(Vec3d{position_.x, 0, position_.z}, shape_.half_size.x);
    return max(cover_towards({0, 1, 0}, gaps.y), cover_towards(side.normal, side.distance));
  }
  return 0;
}

double Spot::edge_cover(const MeshShading& mesh, const ShapeHit& hit) const {
  double cover = 0;
  for (int corner = 0; corner < 3; ++corner) {
    const MeshShading::Side side = mesh.side_opposite(hit, corner);
    const double span = pixel_span(side.across);
    if (abs(side.gap) < span && mesh.is_sharp(hit, corner))
      cover = max(cover, line_cover(abs(side.gap) / span));
  }
  return cover;
}

}  // namespace pliant::render
