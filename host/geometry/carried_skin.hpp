#pragma once

#include "geometry/fragment_mesh.hpp"

namespace pliant {

/// Replaces a mesh's skin, which is the boundary of its tetrahedra, by a surface that lies near it. The
/// interfaces are sunk below the new skin and stitched to it, so that each fragment is closed again.
void carry_skin(FragmentMesh& mesh, const TriangleMesh& skin);

}  // namespace pliant
