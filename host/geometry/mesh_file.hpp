#pragma once

#include <filesystem>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Every triangle of an OBJ, STL, PLY, glTF, GLB or FBX file, with polygons split and node transforms
/// applied. Nothing is welded or repaired. Throws InputError with the file's name and the cause.
TriangleMesh read_mesh_file(const std::filesystem::path& file);

}  // namespace pliant
