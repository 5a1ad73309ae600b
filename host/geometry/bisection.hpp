#pragma once

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// Splits tetrahedra at their longest edges until none is longer than `longest_edge`. Neighbours still meet
/// face to face. Throws InputError if there would be too many.
TetMesh bisect_long_edges(const TetMesh& mesh, double longest_edge);

}  // namespace pliant
