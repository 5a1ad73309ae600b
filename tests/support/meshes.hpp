#pragma once

#include <fmt/format.h>

#include <string>

#include "physics/vector.hpp"

namespace pliant::test {

/// OBJ text of a cup with no thickness and no lid: a prism about the y axis, standing on y = 0.
inline std::string cup_obj(double radius, double height, int sides) {
  std::string text = "v 0 0 0\n";
  for (int i = 0; i < sides; ++i) {
    const double angle = 2 * pi * (i + 0.5) / sides;
    for (const double y : {0.0, height})
      text += fmt::format("v {} {} {}\n", radius * std::cos(angle), y, radius * std::sin(angle));
  }
  for (int i = 0; i < sides; ++i) {
    const int here = 2 + 2 * i, next = 2 + 2 * ((i + 1) % sides);
    text += fmt::format("f 1 {0} {1}\nf {0} {2} {3} {1}\n", here, next, here + 1, next + 1);
  }
  return text;
}

/// OBJ text of a square in the plane x = 0, as four triangles about a middle vertex that may stand out along
/// x.
inline std::string sheet_obj(double half_side, double bulge = 0) {
  return fmt::format(
      "v {1} 0 0\nv 0 -{0} -{0}\nv 0 {0} -{0}\nv 0 {0} {0}\nv 0 -{0} {0}\nf 1 2 3\nf 1 3 4\nf 1 4 5\nf 1 5 "
      "2\n",
      half_side, bulge);
}

}  // namespace pliant::test
