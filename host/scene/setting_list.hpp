#pragma once

#include "scene/description.hpp"
#include "scene/value.hpp"

namespace pliant {

/// Every key of a checked scene but those that leave a frame as it is, such as the number of frames.
std::vector<Setting> list_settings(const Value& source, const std::filesystem::path& scene_file);

}  // namespace pliant
