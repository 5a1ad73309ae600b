#pragma once

#include "geometry/solid.hpp"

namespace pliant {

struct VolumeEstimate {
  double volume = 0;
  double standard_error = 0;
};

/// The volume of a solid within a box. Cells that its surface cuts are halved, and each is probed at one
/// random point, until the standard error is 0.1% of the volume, or 0.2% where that takes many cells. The
/// result is always the same.
VolumeEstimate estimate_volume(const Solid& solid, const Bounds& box);

}  // namespace pliant
