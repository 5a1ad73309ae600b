#pragma once

#include <cstddef>
#include <vector>

#include "render/stage.hpp"

namespace pliant::render {

struct Obstruction {
  double share = 0;            ///< of the material that is hidden
  std::size_t chief_prop = 0;  ///< the index of the prop that hides the most
};

/// How much of the material the bounded, solid props hide from a viewpoint, at the moment when it is most.
Obstruction worst_obstruction(const std::vector<Prop>& props, const std::vector<Moment>& subject,
                              const Vec3d& viewpoint);

}  // namespace pliant::render
