#pragma once

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// Moves inner vertices, each by a fraction of its edges, to where the worst of its tetrahedra is rounder.
/// The boundary, the volume and the connections stay as they are.
void round_out_slivers(TetMesh& mesh);

/// Puts the tetrahedra in an order in which neighbours are mostly near each other.
void order_tets_by_place(TetMesh& mesh);

}  // namespace pliant
