#pragma once

// All that surfacing asks of OpenVDB, whose headers are slow to compile and so are kept to one source file.

#include <cstddef>
#include <functional>
#include <vector>

#include "surface/quad_mesh.hpp"
#include "surface/voxel_block.hpp"

namespace pliant::surface {

/// The surface on which a level set is zero, by dual contouring. `corners` has the first voxel of every block
/// among whose values it passes. `values` is asked for each of them by index, from any thread.
QuadMesh contour(const std::vector<Vec3i>& corners, const std::function<BlockValues(std::size_t)>& values);

}  // namespace pliant::surface
