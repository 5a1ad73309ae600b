#pragma once

#include <array>

namespace pliant {

/// What a file of one body at one time may say besides its geometry.
struct FrameInfo {
  int frame = 0;
  double fps = 24;
  double spacing = 0;            ///< between the body's points, m
  std::array<float, 3> color{};  ///< sRGB from 0 to 1
  bool is_linked = false;        ///< whether other frames of the body may have edges or cracks

  double time() const { return frame / fps; }
};

}  // namespace pliant
