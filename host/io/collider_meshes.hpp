#pragma once

// The triangles of mesh and level-set colliders in an output folder.

#include <filesystem>

#include "io/run_record.hpp"

namespace pliant {

/// Writes every frame of each collider that has a mesh or a level set. Throws RunError.
void write_collider_meshes(const std::filesystem::path& folder, const RunRecord& record);

/// Gives a mesh to each collider that has mesh files, which includes those that were level sets. Throws
/// InputError.
void read_collider_meshes(const std::filesystem::path& folder, RunRecord& record);

}  // namespace pliant
