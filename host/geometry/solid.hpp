#pragma once

#include "geometry/bounds.hpp"
#include "physics/matrix.hpp"

namespace pliant {

/// A region of space that comes from a file. Any thread may ask about it.
class Solid {
 public:
  virtual ~Solid() = default;

  virtual bool contains(const Vec3d& point) const = 0;
  virtual Coverage coverage(const Bounds& box) const = 0;
  virtual double volume() const = 0;

  /// A box around the solid once it is turned about the origin.
  virtual Bounds turned_bounds(const Mat3d& rotation) const = 0;
};

}  // namespace pliant
