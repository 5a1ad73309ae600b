#pragma once

#include "geometry/inverse.hpp"
#include "geometry/shape.hpp"

namespace pliant {

/// The inside of a primitive shape, in the shape's own frame.
class PrimitiveSolid {
 public:
  explicit PrimitiveSolid(const Shape& shape)
      : primitive_(shape.primitive),
        bounds_(own_bounds(shape)),
        unstretch_(inverted(shape.stretch.value_or(identity<double>()))) {}

  bool contains(const Vec3d& point) const { return surface(point).distance < 0; }

  /// Primitives are convex: a box beyond a tangent plane is outside, and one with all its corners in is
  /// inside.
  Coverage coverage(const Bounds& box) const {
    if (!overlaps(box, bounds_)) return Coverage::outside;
    const SurfacePoint<double> nearest = surface(middle(box));
    if (nearest.distance > 0.5 * dot(abs(transpose(unstretch_) * nearest.normal), extent(box))) {
      return Coverage::outside;
    }
    for (int index = 0; index < 8; ++index) {
      if (!contains(corner(box, index))) return Coverage::partial;
    }
    return Coverage::inside;
  }

 private:
  SurfacePoint<double> surface(const Vec3d& point) const {
    return nearest_surface(primitive_.kind, primitive_.half_size, unstretch_ * point);
  }

  Primitive primitive_;
  Bounds bounds_;
  Mat3d unstretch_;
};

}  // namespace pliant
