#pragma once

#include <functional>
#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

struct FilledSurface {
  TetMesh mesh;              ///< its first vertices are the surface's; some may be unused
  std::vector<Face> faces;   ///< its boundary
  std::vector<int> sources;  ///< for each of those faces, the one of the surface that it is
};

/// Fills a closed surface through TetGen, and keeps those of the enclosed regions that `is_solid` accepts a
/// point of. Throws SurfaceRefused unless their boundary is made of the surface's own triangles.
FilledSurface fill_surface(const TriangleMesh& surface, const std::vector<Vec3d>& inner_points,
                           const std::function<bool(const Vec3d&)>& is_solid);

}  // namespace pliant
