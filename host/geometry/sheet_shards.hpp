#pragma once

// A sheet's triangles, cut along the planes of a lattice.

#include "geometry/piece_graph.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

struct SheetLattice {
  Vec3d origin;
  Mat3d to_cells;  ///< its columns are the gradients of a point's three coordinates, in cells
  Vec3i counts;
};

struct SheetShards {
  PieceGraph graph;  ///< a joint's size is the length of the side that two shards share
  std::vector<Vec3i> cells;
};

/// The moments are exact. Shards of different triangles are joined only along an edge that both have.
SheetShards cut_sheet(const TriangleMesh& mesh, double thickness, const SheetLattice& lattice);

}  // namespace pliant
