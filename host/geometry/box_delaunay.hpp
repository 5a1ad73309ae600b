#pragma once

#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// The Delaunay tetrahedra of the corners of a box that is centred on zero, and of points in it or on its
/// sides. Points move by up to a billionth of the box's size, but never off a side. `sources`, if it is
/// given, gets each vertex's index among the points, or -1 for a corner.
TetMesh box_delaunay(const Vec3d& half_size, const std::vector<Vec3d>& points,
                     std::vector<int>* sources = nullptr);

}  // namespace pliant
