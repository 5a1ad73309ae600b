#pragma once

#include <filesystem>

#include "io/render_mesh.hpp"

namespace pliant {

/// Writes Wavefront OBJ, which has no place for velocities, whole or not at all. Throws RunError.
void write_obj_surface(const std::filesystem::path& file, const RenderMesh& mesh);

/// Reads what write_obj_surface wrote, with velocities of zero. Throws InputError for anything else.
RenderMesh read_obj_surface(const std::filesystem::path& file);

}  // namespace pliant
