#pragma once

#include "physics/matrix.hpp"

namespace pliant {

inline Mat3d inverted(const Mat3d& a) {
  return (1 / determinant(a)) * transpose(Mat3d{cross(a.y, a.z), cross(a.z, a.x), cross(a.x, a.y)});
}

}  // namespace pliant
