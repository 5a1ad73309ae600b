#pragma once

#include "scene/description.hpp"
#include "solvers/model.hpp"

namespace pliant {

/// Gives a body of elastons its material points. Throws InputError if it has none.
void place_matter(const BodyDescription& described, Body& body);

/// Of its points, those that start inside something. Blades do not count.
double covered_matter_share(const SceneDescription& scene, const Body& body);

}  // namespace pliant
