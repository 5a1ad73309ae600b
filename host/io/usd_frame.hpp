#pragma once

#include <filesystem>

#include "io/frame_info.hpp"
#include "pliant/frame.hpp"

namespace pliant {

/// Writes binary USD with one Points, Mesh or BasisCurves prim, as `info.form` asks, whole or not at all.
/// Throws RunError.
void write_usd_frame(const std::filesystem::path& file, const BodyFrame& frame, const FrameInfo& info);

/// Reads what write_usd_frame wrote. Throws InputError for anything else.
BodyFrame read_usd_frame(const std::filesystem::path& file);

}  // namespace pliant
