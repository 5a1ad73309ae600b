#pragma once

#include "render/color.hpp"

namespace pliant::render {

/// What a camera ray meets.
struct Surface {
  double distance = 0;
  Vec3d normal{};  ///< for shading
  Color albedo{};
  double gloss = 0;      ///< the strength of the highlight
  double roughness = 0;  ///< the height of the bumps that rays towards the light must start above, m
  double haze = 0;       ///< how far it has faded into the background, from 0 to 1
};

}  // namespace pliant::render
