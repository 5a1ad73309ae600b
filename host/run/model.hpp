#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "scene/description.hpp"
#include "solvers/model.hpp"
#include "solvers/team.hpp"

namespace pliant {

using Warn = std::function<void(const std::string&)>;
struct BodyParts;
/// Gives what `cut_bodies` would.
using FragmentSource = std::function<std::vector<BodyParts>()>;

/// Samples the scene's bodies and gathers what their solver needs. The domain's walls become six colliders
/// after the scene's own. Throws InputError for a body or a grip with no points, or a scene that could never
/// finish. Each rank of a larger team gets its own portion of the points, and the team must outlive the
/// model.
Model build_model(const SceneDescription& scene, const Warn& warn = {}, const FragmentSource& source = {},
                  const Team& team = {});

std::span<const StateArray> state_arrays_of(SolverKind solver);

/// The name of each of the model's colliders and then each of its grips. The walls all have the same.
std::vector<std::string> obstacle_names(const SceneDescription& scene);

/// The longest pass of shape matching at time 0.
double first_pass(const Model& model);

/// The stable step at time 0. For deformation embedding it is an estimate, as the true one depends on the
/// links.
double first_stable_step(const Model& model);

/// What to tell the user if the scene asks for a longer step than is stable.
std::optional<std::string> subdivision_warning(const SceneDescription& scene, double stable_step);

}  // namespace pliant
