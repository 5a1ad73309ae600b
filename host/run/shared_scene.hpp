#pragma once

// What it takes for several ranks to start on one scene.

#include "run/backend.hpp"
#include "scene/description.hpp"
#include "solvers/team.hpp"

namespace pliant {

/// Throws InputError unless ranks can share the scene on that back end, and all have the same of both.
void check_shareable(const SceneDescription& scene, Backend backend, const Team& team);

/// The bodies as the leader must know them for the output: with all ranks' grips, and with all their points
/// if cracks or an attribute need those.
Model gather_bodies(const SceneDescription& scene, const Model& own, const Team& team);

}  // namespace pliant
