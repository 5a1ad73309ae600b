#pragma once

#include <filesystem>

#include "io/render_mesh.hpp"

namespace pliant {

bool is_finite(const RenderMesh& mesh);

/// Whether the arrays fit each other in length, each index is that of a vertex, and each tag is 0 or 1.
bool is_consistent(const RenderMesh& mesh);

/// Throws RunError, naming the file that was to be written, unless every value is finite. Arrays that do not
/// fit each other are the caller's mistake and throw std::invalid_argument.
void require_writable(const RenderMesh& mesh, const std::filesystem::path& file);

}  // namespace pliant
