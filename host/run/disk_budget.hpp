#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "scene/description.hpp"

namespace pliant {

/// In bytes, if no point is removed.
struct DiskNeed {
  double results = 0;
  double checkpoints = 0;  ///< two kept and one being written, if none of them can be compressed
};

/// For the frames from `first_frame` on, without sampling the bodies.
DiskNeed estimate_disk(const SceneDescription& scene, int first_frame = 0);

/// The warning to give if the rest of the run may not fit where the folder is.
std::optional<std::string> disk_warning(const SceneDescription& scene, const std::filesystem::path& folder,
                                        int first_frame);

}  // namespace pliant
