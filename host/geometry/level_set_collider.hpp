#pragma once

#include <filesystem>
#include <string>

#include "geometry/shape.hpp"
#include "physics/collider_surfaces.hpp"

namespace pliant {

struct LevelSetCollider {
  Primitive box;  ///< around the solid; also the frame of the voxels
  LevelSet level_set;
  double lost_share = 0;  ///< of the surface, where the solid is too thin for the new voxels to hold
};

/// Measures distances anew from the surface of a level set in a .vdb file, on voxels from half a cell to a
/// cell in size. So neither the file's resolution, nor its band, nor an uneven scale matters. Throws
/// InputError.
LevelSetCollider load_level_set_collider(const std::filesystem::path& file, const std::string& grid,
                                         const Transform& transform, double cell_size);

}  // namespace pliant
