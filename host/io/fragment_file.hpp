#pragma once

// A shape-matching body's mesh at rest. docs/output.md gives the layout.

#include <filesystem>

#include "geometry/fragment_mesh.hpp"

namespace pliant {

/// Writes the file whole or not at all. Throws RunError.
void write_fragment_file(const std::filesystem::path& file, const FragmentMesh& mesh);

/// Reads what write_fragment_file wrote. Throws InputError, naming the file, for anything else.
FragmentMesh read_fragment_file(const std::filesystem::path& file);

}  // namespace pliant
