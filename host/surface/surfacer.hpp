#pragma once

// What every way of making a body's surface gives back.

#include <cstddef>

#include "io/render_mesh.hpp"

namespace pliant::surface {

/// What the minimum sizes took out of a surface, and what they left. Volumes are in m³.
struct Tally {
  std::size_t dropped_pieces = 0;
  std::size_t filled_bubbles = 0;
  double dropped_volume = 0;
  double filled_volume = 0;
  double volume = 0;  ///< of the finished surface

  Tally& operator+=(const Tally& other) {
    dropped_pieces += other.dropped_pieces;
    filled_bubbles += other.filled_bubbles;
    dropped_volume += other.dropped_volume;
    filled_volume += other.filled_volume;
    volume += other.volume;
    return *this;
  }
};

struct Surface {
  RenderMesh mesh;
  Tally tally;
};

}  // namespace pliant::surface
