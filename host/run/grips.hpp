#pragma once

#include "scene/description.hpp"
#include "solvers/model.hpp"
#include "solvers/team.hpp"

namespace pliant {

/// Marks the points of its body that one of the scene's grips holds. Throws InputError if it holds none, or
/// one that another holds.
Grip attach_grip(const SceneDescription& scene, std::size_t index, Body& body, const Team& team);

}  // namespace pliant
