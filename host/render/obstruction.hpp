#pragma once

#include <cstddef>
#include <vector>

#include "render/stage.hpp"

namespace pliant::render {

struct Obstruction {
  double share = 0;            ///< of the material that is hidden
  std::size_t chief_prop = 0;  ///< the index of the prop that hides the most
};

/// How much of the material the bounded, solid props hide from each viewpoint, at the moment when it is most.
std::vector<Obstruction> worst_obstructions(const Stage& stage, const std::vector<Moment>& subject,
                                            const std::vector<Vec3d>& viewpoints);

}  // namespace pliant::render
