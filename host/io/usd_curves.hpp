#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "io/frame_info.hpp"

namespace pliant {

/// A body's strands in one frame, as lines of straight pieces. Their vertices lie strand after strand.
struct RenderCurves {
  std::vector<std::int32_t> vertex_counts;       ///< one per strand, each at least 2
  std::vector<std::array<float, 3>> positions;   ///< m
  std::vector<std::array<float, 3>> velocities;  ///< m/s, one per vertex
  std::vector<float> widths;                     ///< diameters in m, one per vertex
};

/// Writes binary USD with one linear BasisCurves prim, whole or not at all. Throws RunError, also for a value
/// that is not finite. Arrays that do not fit each other are the caller's mistake and throw
/// std::invalid_argument.
void write_usd_curves(const std::filesystem::path& file, const RenderCurves& curves, const FrameInfo& info);

}  // namespace pliant
