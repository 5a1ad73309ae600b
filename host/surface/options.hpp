#pragma once

#include <optional>

namespace pliant::surface {

/// How a surface is shaped. Lengths are in the body's spacings, and volumes in spacings³.
struct ShapeOptions {
  double radius = 0.75;              ///< of a lone point's droplet
  std::optional<double> voxel_size;  ///< if absent, two thirds of the radius, or ⅓ for ellipsoids
  double smoothing = 2;              ///< the length over which bumps are evened out
  double min_piece = 0;              ///< smaller pieces are dropped, and smaller bubbles filled
  double min_bubble = 64;            ///< smaller bubbles are filled

  double voxel() const { return voxel_size.value_or(radius * 2 / 3); }
};

/// How a body is cracked.
struct CrackOptions {
  double stretch = 2;  ///< an edge breaks once it has been this many times as long as at rest
  double smoothing = ShapeOptions().smoothing;
  int tether = 4;  ///< how many layers of torn cores stay on the whole material beside them
};

}  // namespace pliant::surface
