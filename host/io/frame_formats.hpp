#pragma once

#include <array>
#include <filesystem>
#include <string_view>

#include "io/ply_frame.hpp"
#include "io/vtu_frame.hpp"

namespace pliant {

struct FrameFormat {
  std::string_view name;  ///< in a scene's `formats`, and the files' extension
  void (*write)(const std::filesystem::path& file, const BodyFrame& frame, double time);
  BodyFrame (*read)(const std::filesystem::path& file);
};

/// Every format of frame files, the most exact first.
inline constexpr std::array frame_formats{
    FrameFormat{"vtu", write_vtu_frame, read_vtu_frame},
    FrameFormat{"ply", write_ply_frame, read_ply_frame},
};

}  // namespace pliant
