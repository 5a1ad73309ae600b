#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "physics/vector.hpp"

namespace pliant {

/// The points of a PLY file or of a table in plain text, in order. There is at least one. Throws InputError
/// with the file's name, the line and the cause.
std::vector<Vec3d> read_point_file(const std::filesystem::path& file);

/// The vertices of a PLY file.
std::vector<Vec3d> read_ply_points(const std::string& bytes, const std::filesystem::path& file);

}  // namespace pliant
