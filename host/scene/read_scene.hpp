#pragma once

#include "scene/description.hpp"
#include "scene/value.hpp"

namespace pliant {

/// Checks a whole scene and reads its files, which are relative to `file`. Throws InputError.
SceneDescription read_scene(const Value& source, const std::filesystem::path& file);

}  // namespace pliant
