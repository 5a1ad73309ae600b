#pragma once

#include <functional>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// A jittered body-centred cubic lattice of tetrahedra, on cubes of side `cell`. It covers a solid that lies
/// within `box`, and stays near it. Throws InputError if there would be too many.
TetMesh cover_with_lattice(const std::function<Coverage(const Bounds&)>& coverage, const Bounds& box,
                           double cell);

}  // namespace pliant
