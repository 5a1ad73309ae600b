#pragma once

#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// The Delaunay tetrahedra of the corners of a box that is centred on zero, and of points in it or on its
/// sides. Points move by up to a billionth of the box's size, but never off a side.
TetMesh box_delaunay(const Vec3d& half_size, const std::vector<Vec3d>& points);

}  // namespace pliant
