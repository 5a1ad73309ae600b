#pragma once

#include "geometry/filled_shape.hpp"
#include "geometry/fragment_mesh.hpp"
#include "geometry/fragments.hpp"

namespace pliant {

/// Shares a shape's skin out among the fragments of its tetrahedra, and adds the faces between them.
FragmentMesh make_fragment_mesh(const FilledShape& shape, const Fragments& fragments,
                                bool smooths_cracks = true);

}  // namespace pliant
