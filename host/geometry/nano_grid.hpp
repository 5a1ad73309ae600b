#pragma once

#include <cstddef>
#include <vector>

#include "geometry/vdb_grid.hpp"

namespace pliant {

/// The bytes of a NanoGrid<float> with the same voxels as a grid made by `VdbGrid::around`.
std::vector<std::byte> to_nano_grid(const VdbGrid& grid);

}  // namespace pliant
