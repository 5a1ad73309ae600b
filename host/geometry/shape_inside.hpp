#pragma once

#include "geometry/primitive_solid.hpp"
#include "geometry/solid.hpp"

namespace pliant {

/// The inside of any shape but a cloud, in the shape's own frame.
class ShapeInside {
 public:
  explicit ShapeInside(const Shape& shape) : solid_(shape.solid), primitive_(shape) {}

  bool contains(const Vec3d& point) const {
    return solid_ ? solid_->contains(point) : primitive_.contains(point);
  }
  Coverage coverage(const Bounds& box) const {
    return solid_ ? solid_->coverage(box) : primitive_.coverage(box);
  }

 private:
  std::shared_ptr<const Solid> solid_;
  PrimitiveSolid primitive_;
};

}  // namespace pliant
