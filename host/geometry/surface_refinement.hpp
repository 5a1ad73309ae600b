#pragma once

#include <functional>
#include <vector>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// A closed surface, wound one way, with two faces at every edge. Its patches are flat, and the borders
/// between them may be divided but never crossed.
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
