#pragma once

#include <filesystem>
#include <string_view>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// The vertices and tetrahedra in the bytes of TetGen's two files, as they are given. The paths are for
/// messages. Throws InputError.
TetMesh parse_tetgen(std::string_view node_bytes, const std::filesystem::path& node_file,
                     std::string_view element_bytes, const std::filesystem::path& element_file);

}  // namespace pliant
