#pragma once

#include <filesystem>

#include "io/frame_pieces.hpp"

namespace pliant {

/// Writes a VTK unstructured grid with raw appended data, whole or not at all. Throws
/// RunError.
void write_vtu_frame(const std::filesystem::path& file, const FramePieces& frame, double time);

/// Reads what write_vtu_frame wrote. Throws InputError for anything else.
BodyFrame read_vtu_frame(const std::filesystem::path& file);

}  // namespace pliant
