#pragma once

#include <array>

#include "render/color.hpp"

namespace pliant::render {

/// The share of some rays that reached their light.
struct Visibility {
  double reached = 0;
  double cast = 0;

  void add(const Visibility& other, double weight) {
    reached += weight * other.reached;
    cast += weight * other.cast;
  }
  double share() const { return cast > 0 ? reached / cast : 0; }
};

/// What a pixel's rays found on one kind of surface. The colours are sharp and leave out all shadow. The
/// visibilities are noisy, and are averaged with the neighbours' before they multiply the colours.
struct Layer {
  Color under_key{};  ///< the layer's part of the pixel's colour from the key light
  Color under_sky{};  ///< and from the sky
  Visibility key;
  Visibility sky;

  int hits = 0;
  Color albedo{};    ///< the mean over the hits
  Vec3d position{};  ///< the mean, from the eye
  Vec3d normal{};    ///< the mean
};

struct Pixel {
  Color unshadowed{};           ///< background, haze, glass and fill light
  std::array<Layer, 2> layers;  ///< scenery and bodies, apart so that no shadow bleeds over an outline
};

}  // namespace pliant::render
