#pragma once

#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Merges vertices within `tolerance` of each other. Drops unused vertices, collapsed faces and repeated
/// faces, one side of a double-sided surface, and the back-to-back faces where two solids touch.
TriangleMesh weld(const TriangleMesh& mesh, double tolerance);

/// Welds within what seven printed digits leave of the mesh's size.
inline TriangleMesh weld(const TriangleMesh& mesh) { return weld(mesh, 2e-6 * length(extent(bounds(mesh)))); }

}  // namespace pliant
