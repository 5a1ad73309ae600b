#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "io/frame_formats.hpp"

namespace pliant {

/// The frames that a body's folder holds now, each in the most exact of the run's formats that it is there
/// in.
class FrameFiles {
 public:
  FrameFiles(std::filesystem::path body_folder, const std::vector<std::string>& formats);

  const std::filesystem::path& folder() const { return folder_; }

  /// In rising order.
  std::vector<int> numbers() const;

  std::filesystem::path file(int frame) const;

  /// Throws InputError, naming the file, if it is damaged.
  BodyFrame read(int frame) const { return formats_.at(frame)->read(file(frame)); }

 private:
  std::filesystem::path folder_;
  std::map<int, const FrameFormat*> formats_;
};

}  // namespace pliant
