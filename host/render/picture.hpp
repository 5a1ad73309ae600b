#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace pliant::render {

struct Picture {
  int width = 0;
  int height = 0;
  std::vector<std::uint8_t> rgb;  ///< sRGB, row by row from the top
};

/// Writes the file whole or not at all. Throws RunError.
void write_png(const std::filesystem::path& file, const Picture& picture);

}  // namespace pliant::render
