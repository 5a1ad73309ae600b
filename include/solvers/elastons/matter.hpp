#pragma once

// What a body of elastons starts from (Martin et al. 2010).

#include <array>
#include <cstdint>
#include <vector>

#include "physics/matrix.hpp"

namespace pliant::elastons {

using Link = std::array<std::uint32_t, 2>;

/// Small pieces that make up a body, and how they hang together. A piece of a solid is about a cube of the
/// spacing, one of a sheet a tile, and one of a strand a length of it.
struct MaterialPoints {
  std::vector<Vec3d> positions;  ///< each one's centroid
  std::vector<double> volumes;
  /// The mean of r rᵀ over each, about its centroid, in m². A cube of side s has s²/12 on the diagonal.
  std::vector<Mat3d> spreads;
  std::vector<Link> links;  ///< pairs that touch: the lower first, in rising order
};

/// How finely a body is discretised. Lengths are in metres.
struct Resolution {
  double point_spacing = 0, sample_spacing = 0, elaston_spacing = 0;
  int order = 2;  ///< of the polynomial that a sample carries
};

/// The body has the points' positions and volumes.
struct Matter {
  std::vector<Mat3d> spreads;
  std::vector<Link> links;
  Resolution resolution;
};

}  // namespace pliant::elastons
