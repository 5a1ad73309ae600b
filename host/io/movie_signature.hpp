#pragma once

// An MP4 file's comments can lie anywhere, so Pliant's movies end in a `free` box that holds the signature.

#include <filesystem>

namespace pliant {

/// Throws RunError.
void sign_movie(const std::filesystem::path& file);

bool is_signed_movie(const std::filesystem::path& file);

}  // namespace pliant
