#pragma once

#include <array>

namespace pliant {

/// What a body's points are the vertices of: nothing, a solid's surface, a sheet with two sides, or strands.
enum class BodyForm { points, solid, sheet, strands };

inline bool has_faces(BodyForm form) { return form == BodyForm::solid || form == BodyForm::sheet; }

/// What a file of one body at one time may say besides its geometry.
struct FrameInfo {
  int frame = 0;
  double fps = 24;
  double spacing = 0;            ///< between the body's points, m
  std::array<float, 3> color{};  ///< sRGB from 0 to 1
  bool is_linked = false;        ///< whether other frames of the body may have edges or cracks
  BodyForm form = BodyForm::points;
  double radius = 0;  ///< of a strand, m

  double time() const { return frame / fps; }
};

}  // namespace pliant
