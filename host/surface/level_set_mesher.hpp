#pragma once

#include <functional>
#include <vector>

#include "surface/quad_mesh.hpp"
#include "surface/voxel_block.hpp"

namespace pliant::surface {

/// The surface on which a level set is zero. `blocks` has, in rising order, all among whose values it passes.
/// Memory follows the number of blocks, however far apart they lie.
QuadMesh mesh_level_set(const std::vector<BlockKey>& blocks,
                        const std::function<BlockValues(const BlockKey&)>& values);

}  // namespace pliant::surface
