#include "io/frame_files.hpp"

#include <algorithm>
#include <utility>

#include "io/layout.hpp"

namespace pliant {

FrameFiles::FrameFiles(std::filesystem::path body_folder, const std::vector<std::string>& formats)
    : folder_(std::move(body_folder)) {
  for (const FrameFormat& format : frame_formats) {
    if (std::ranges::count(formats, format.name) == 0) continue;
    for (const int frame : frames_in(folder_, format.name)) formats_.emplace(frame, &format);
  }
}

std::vector<int> FrameFiles::numbers() const {
  std::vector<int> frames;
  frames.reserve(formats_.size());
  for (const auto& [frame, format] : formats_) frames.push_back(frame);
  return frames;
}

std::filesystem::path FrameFiles::file(int frame) const {
  return folder_ / frame_file_name(frame, formats_.at(frame)->name);
}

}  // namespace pliant
