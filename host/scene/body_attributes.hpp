#pragma once

// Which bodies have which of the output's attributes.

#include "scene/description.hpp"
#include "scene/value.hpp"

namespace pliant {

/// Refuses attributes that no body has, and adds those that some body always writes.
void settle_attributes(const Value* output, SceneDescription& scene);

/// Those of the scene's that this body has, and `ellipsoid` for a body of elastons.
std::vector<std::string> attributes_of(const SceneDescription& scene, const BodyDescription& body);

}  // namespace pliant
