#pragma once

#include <vector>

#include "surface/quad_mesh.hpp"

namespace pliant::surface {

/// Halves the edges along which the surface turns sharply, as around a rod or a sheet's rim, and bows them
/// out to fit the unit normals at their ends. The faces beside them become triangles. The new vertices come
/// last.
void round_off(QuadMesh& mesh, const std::vector<Vec3f>& normals);

}  // namespace pliant::surface
