#pragma once

// The one place where users' files are read and their text is decoded.

#include <filesystem>
#include <string>
#include <string_view>

namespace pliant {

/// The bytes of a file. Throws InputError, with the file's name and the cause, if it is missing, unreadable
/// or empty.
std::string read_input_file(const std::filesystem::path& file);

/// The same, and it also refuses the pointer that Git LFS leaves in place of a mesh.
std::string read_mesh_bytes(const std::filesystem::path& file);

/// Text as UTF-8 with no byte-order mark and "\n" between lines, from UTF-8, UTF-16 or UTF-32 with any line
/// ends. Bytes of a legacy code page pass through as they are. `file` is for messages.
std::string decode_text(std::string_view bytes, const std::filesystem::path& file);

/// Lowers the ASCII letters.
std::string lower_case(std::string_view text);

}  // namespace pliant
