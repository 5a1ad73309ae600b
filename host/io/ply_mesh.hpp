#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "physics/vector.hpp"

namespace pliant {

struct PlyMesh {
  std::vector<Vec3f> vertices;
  std::vector<std::array<std::uint32_t, 3>> triangles;
};

/// Writes binary little-endian PLY, whole or not at all. Throws RunError.
void write_ply_mesh(const std::filesystem::path& file, const PlyMesh& mesh);

/// Reads what write_ply_mesh wrote. Throws InputError for anything else.
PlyMesh read_ply_mesh(const std::filesystem::path& file);

}  // namespace pliant
