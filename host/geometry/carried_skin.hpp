#pragma once

#include "geometry/fragment_mesh.hpp"

namespace pliant {

/// Replaces a mesh's skin, which is the boundary of its tetrahedra, by a surface that lies near it. The
/// interfaces are sunk below the new skin and stitched to it, so that each fragment is closed again.
void carry_skin(FragmentMesh& mesh, const TriangleMesh& skin);

/// The same, where the caller chooses the fragment of each of the skin's faces. The skin's vertices are put
/// before the mesh's own, and the stitches after its interfaces.
void carry_skin(FragmentMesh& mesh, const TriangleMesh& skin, const std::vector<int>& fragments);

}  // namespace pliant
