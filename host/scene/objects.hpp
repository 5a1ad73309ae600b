#pragma once

// Each function reads one item of a scene's lists. `scene` holds what has been read before it.

#include "scene/description.hpp"
#include "scene/materials.hpp"
#include "scene/value.hpp"

namespace pliant {

BodyDescription read_body(const Value& value, const MaterialLibrary& materials,
                          const SceneDescription& scene);
/// May add a warning to the scene.
ColliderDescription read_collider(const Value& value, SceneDescription& scene);
GripDescription read_grip(const Value& value, const SceneDescription& scene);
Primitive read_kill_volume(const Value& value, const SceneDescription& scene);

}  // namespace pliant
