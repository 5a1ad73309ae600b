#pragma once

// Each function gives the vertices and tetrahedra in a file's bytes, as they are: the numbers are finite and
// the indices valid, and nothing more is checked. The paths are for messages. All throw InputError.

#include <filesystem>
#include <string_view>

#include "geometry/tet_mesh.hpp"

namespace pliant {

TetMesh parse_gmsh(std::string_view bytes, const std::filesystem::path& file);
TetMesh parse_medit(std::string_view bytes, const std::filesystem::path& file);
TetMesh parse_vtk(std::string_view bytes, const std::filesystem::path& file);
TetMesh parse_tetgen(std::string_view node_bytes, const std::filesystem::path& node_file,
                     std::string_view element_bytes, const std::filesystem::path& element_file);

inline constexpr const char* only_tets_are_read =
    "the mesh has hexahedra, prisms, pyramids or other solids that are not tetrahedra; export it with "
    "tetrahedra alone";

}  // namespace pliant
