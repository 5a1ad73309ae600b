#pragma once

#include "scene/description.hpp"
#include "scene/value.hpp"

namespace pliant {

/// Adds to `scene.warnings` for settings that are each valid but unlikely to be meant together.
/// `source` is what the scene was read from.
void add_warnings(const Value& source, SceneDescription& scene);

}  // namespace pliant
