#pragma once

// The matter in a cell that a solid's surface cuts.

#include <cstdint>
#include <vector>

#include "geometry/piece_graph.hpp"
#include "geometry/shape_inside.hpp"

namespace pliant {

struct CellProbing {
  int side;    ///< voxels along a cell: a power of two, from 2 to 32
  int probes;  ///< in each voxel that the surface cuts
};

struct CutCell {
  struct Voxel {
    std::int16_t piece = -1;  ///< or -1 if it is certainly outside
    bool has_matter = false;  ///< if not, it may still hold something too thin for the probes
  };

  /// Those that are apart within the cell. One that the surface only grazes may have no volume.
  std::vector<Piece> pieces;
  std::vector<Voxel> faces;  ///< side² for each of -x, +x, -y, +y, -z and +z
};

/// As `coverage`, but a surface that lies along the box's sides does not cut it.
Coverage inner_coverage(const ShapeInside& solid, const Bounds& box);

/// The moments have no bias, and cells that mirror each other about the origin get mirrored probes.
CutCell probe_cell(const ShapeInside& solid, const Bounds& cell, const CellProbing& probing);

}  // namespace pliant
