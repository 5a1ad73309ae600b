#pragma once

#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Merges vertices within `tolerance` of each other. Drops unused vertices, collapsed faces and repeated
/// faces, one side of a double-sided surface, and the back-to-back faces where two solids touch.
TriangleMesh weld(const TriangleMesh& mesh, double tolerance);

}  // namespace pliant
