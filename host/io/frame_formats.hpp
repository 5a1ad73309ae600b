#pragma once

#include <array>
#include <filesystem>
#include <string_view>

#include "io/frame_info.hpp"
#include "io/ply_frame.hpp"
#include "io/usd_frame.hpp"
#include "io/vtu_frame.hpp"

namespace pliant {

struct FrameFormat {
  std::string_view name;  ///< in a scene's `formats`, and the files' extension
  void (*write)(const std::filesystem::path& file, const FramePieces& frame, const FrameInfo& info);
  BodyFrame (*read)(const std::filesystem::path& file);
};

/// Adapts the writer of a format that records only the time.
template <auto write>
void write_with_time(const std::filesystem::path& file, const FramePieces& frame, const FrameInfo& info) {
  write(file, frame, info.time());
}

/// USD takes a frame only in one piece.
inline void write_whole_usd(const std::filesystem::path& file, const FramePieces& frame,
                            const FrameInfo& info) {
  frame.each([&](const BodyFrame& whole, bool is_first) {
    if (!is_first) throw std::logic_error("a USD frame came in pieces");
    write_usd_frame(file, whole, info);
  });
}

/// Every format of frame files, the most exact first.
inline constexpr std::array frame_formats{
    FrameFormat{"vtu", write_with_time<write_vtu_frame>, read_vtu_frame},
    FrameFormat{"ply", write_with_time<write_ply_frame>, read_ply_frame},
    FrameFormat{"usd", write_whole_usd, read_usd_frame},
};

}  // namespace pliant
