#pragma once

// The start of a file, where Pliant signs what it writes.

#include <filesystem>
#include <fstream>
#include <string>

namespace pliant {

/// The first 1024 bytes, padded with zeros. All zeros for anything but a regular file or a link to one.
inline std::string top_of(const std::filesystem::path& file) {
  std::string top(1024, '\0');
  std::error_code unknown;
  if (std::filesystem::is_regular_file(file, unknown)) {
    std::ifstream(file, std::ios::binary).read(top.data(), static_cast<std::streamsize>(top.size()));
  }
  return top;
}

}  // namespace pliant
