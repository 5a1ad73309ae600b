#pragma once

#include "io/ply_mesh.hpp"
#include "physics/collider_surfaces.hpp"

namespace pliant {

/// The closed, outward-wound surface of the part of a level set that lies within `half_size` of the origin.
/// It looks at every n-th voxel, with n as small as `most_samples` allows, so it may miss walls thinner than
/// n voxels.
PlyMesh triangulate(const LevelSet& level_set, const Vec3d& half_size, double most_samples = 4e6);

}  // namespace pliant
