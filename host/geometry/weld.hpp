#pragma once

#include "geometry/textured_mesh.hpp"

namespace pliant {

/// Merges vertices within `tolerance` of each other. Drops unused vertices, collapsed faces and repeated
/// faces, one side of a double-sided surface, and the back-to-back faces where two solids touch.
TriangleMesh weld(const TriangleMesh& mesh, double tolerance);

/// Welds within what seven printed digits leave of the mesh's size.
TriangleMesh weld(const TriangleMesh& mesh);

/// The same. Each corner keeps its texture coordinates, so seams stay.
TexturedMesh weld(const TexturedMesh& surface);

}  // namespace pliant
