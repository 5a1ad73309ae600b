#pragma once

#include <filesystem>
#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// The tetrahedra of a Gmsh, TetGen, Medit or legacy VTK file, mended. Throws InputError with the file's
/// name, the place and the cause.
TetMesh read_tet_file(const std::filesystem::path& file);

/// TetGen's .node and .ele files, given either. Any other file stands alone.
std::vector<std::filesystem::path> files_of_tet_mesh(const std::filesystem::path& file);

/// Turns inverted tetrahedra over, and drops flat ones, repeated ones and unused vertices. Throws InputError
/// if none is left, or if two lie on the same side of a face that they share. `file` is for messages.
TetMesh mended(TetMesh mesh, const std::filesystem::path& file);

}  // namespace pliant
