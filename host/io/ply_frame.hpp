#pragma once

#include <filesystem>

#include "io/frame_pieces.hpp"

namespace pliant {

/// Writes binary little-endian PLY, whole or not at all. Throws RunError.
void write_ply_frame(const std::filesystem::path& file, const FramePieces& frame, double time);

/// Reads what write_ply_frame wrote. Throws InputError for anything else.
BodyFrame read_ply_frame(const std::filesystem::path& file);

}  // namespace pliant
