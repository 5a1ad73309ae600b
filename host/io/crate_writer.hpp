#pragma once

#include <filesystem>

#include "io/frame_info.hpp"
#include "io/usd_prim.hpp"

namespace pliant {

/// Writes a binary USD layer, whole or not at all. Each array is stored once and serves both as the
/// attribute's default and as its one time sample, at the frame's number: value clips read only samples.
/// Throws RunError.
void write_crate(const std::filesystem::path& file, const UsdPrim& prim, const FrameInfo& info);

}  // namespace pliant
