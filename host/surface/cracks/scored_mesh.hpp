#pragma once

// Every crack that a body will ever have, drawn into it at rest.

#include <array>
#include <vector>

#include "surface/cracks/bonds.hpp"

namespace pliant::surface {

/// A corner of cuboids, somewhere within an edge, a face or a tetrahedron.
struct Joint {
  Simplex simplex;
  Vec3d place;
  /// For a face, the joints of its broken edges; for a tetrahedron, those of its broken faces. Then -1.
  std::array<int, 4> parts{-1, -1, -1, -1};
  int tets = 0;  ///< how many of the cracked tetrahedra have this face

  bool is_boundary_face() const { return simplex.size() == 3 && tets < 2; }
};

/// A triangle between two cores, which faces out of the first.
struct Wall {
  Face joints;
  std::array<int, 2> cores;
  int opens_at;
};

/// A triangle of the skin that a crack reaches.
struct SkinCut {
  int face;
  int center;                ///< a joint
  std::array<int, 3> sides;  ///< from each corner to the next: a joint, or -1
};

struct ScoredMesh {
  std::vector<Joint> joints;
  SimplexNumbers numbers;     ///< of the joints
  std::vector<Wall> walls;    ///< those within tetrahedra, each from an edge's joint; then the stitches
  std::size_t first_stitch;   ///< among the walls
  std::vector<SkinCut> cuts;  ///< in the skin's order
};

/// The joints are in the middles of their simplices.
ScoredMesh score_cracks(const CoreMesh& body, const Bonds& bonds);

}  // namespace pliant::surface
