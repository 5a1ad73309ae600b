#pragma once

// The UVs of a body whose frames have faces. docs/output.md gives the layout.

#include <array>
#include <filesystem>
#include <vector>

namespace pliant {

struct FaceUvs {
  std::vector<std::array<int, 3>> faces;  ///< those at time 0, as the ids of their points
  std::vector<std::array<float, 2>> uvs;  ///< three per face
};

/// Writes the file whole or not at all. Throws RunError.
void write_uv_file(const std::filesystem::path& file, const FaceUvs& uvs);

/// Reads what write_uv_file wrote. Throws InputError, naming the file, for anything else.
FaceUvs read_uv_file(const std::filesystem::path& file);

}  // namespace pliant
