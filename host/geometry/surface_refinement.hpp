#pragma once

#include <functional>
#include <vector>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// The faces of a patch lie in one plane and are wound one way. The borders between patches may be divided,
/// but never crossed. Faces stay joined only at edges that just two share, in opposite directions.
struct PatchedSurface {
  TriangleMesh mesh;
  std::vector<int> patches;  ///< one per face
};

/// The length of an edge, as a multiple of the longest allowed.
using EdgeMeasure = std::function<double(const Vec3d&, const Vec3d&)>;

/// Splits the longest edge until none is too long, and keeps each patch Delaunay by flips. Edges are split a
/// little off their middles, so that no pattern shows.
PatchedSurface refine_surface(PatchedSurface surface, const EdgeMeasure& measure);

}  // namespace pliant
