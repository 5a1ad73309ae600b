#pragma once

#include <optional>

namespace pliant::surface {

/// How a surface is shaped. Lengths are in the body's spacings, and volumes in spacings³.
struct ShapeOptions {
  double radius = 0.75;              ///< of a lone point's droplet
  std::optional<double> voxel_size;  ///< two thirds of the radius if absent
  double smoothing = 2;              ///< the length over which bumps are evened out
  double min_piece = 0;              ///< smaller pieces are dropped, and smaller bubbles filled
  double min_bubble = 64;            ///< smaller bubbles are filled

  double voxel() const { return voxel_size.value_or(radius * 2 / 3); }
};

}  // namespace pliant::surface
