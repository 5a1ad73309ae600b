#pragma once

#include <vector>

#include "surface/quad_mesh.hpp"

namespace pliant::surface {

/// Evens out bumps over `distance` without shrinking the surface: the unit normals are blurred, and the
/// vertices then rise or sink to fit them. Whatever curves as tightly as a few times `radius`, such as edges,
/// rims and droplets, is kept. No vertex rises or sinks by more than half of `radius`, so a sheet's sides
/// cannot cross.
void smooth(QuadMesh& mesh, const std::vector<Vec3f>& normals, double distance, double radius);

}  // namespace pliant::surface
