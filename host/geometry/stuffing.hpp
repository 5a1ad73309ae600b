#pragma once

#include <functional>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// Cuts a lattice back to the solid that it covers, so that the vertices of its boundary lie on the solid's
/// surface. Any thread may call `contains`.
TetMesh cut_to_solid(TetMesh lattice, const std::function<bool(const Vec3d&)>& contains);

}  // namespace pliant
