#pragma once

#include <filesystem>

#include "io/frame_info.hpp"
#include "io/render_mesh.hpp"

namespace pliant {

/// Writes binary USD with one Mesh prim, whole or not at all. Throws RunError, also for a value that is not
/// finite. Arrays that do not fit each other are the caller's mistake and throw std::invalid_argument.
void write_usd_mesh(const std::filesystem::path& file, const RenderMesh& mesh, const FrameInfo& info);

/// Reads what write_usd_mesh wrote. Throws InputError for anything else.
RenderMesh read_usd_mesh(const std::filesystem::path& file);

}  // namespace pliant
