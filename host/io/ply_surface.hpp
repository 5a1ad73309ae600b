#pragma once

#include <filesystem>

#include "io/render_mesh.hpp"

namespace pliant {

/// Writes binary little-endian PLY, whole or not at all. UVs are each face's `texcoord`, and tags its
/// `crack`. Throws RunError.
void write_ply_surface(const std::filesystem::path& file, const RenderMesh& mesh);

/// Reads what write_ply_surface wrote. Throws InputError for anything else.
RenderMesh read_ply_surface(const std::filesystem::path& file);

}  // namespace pliant
