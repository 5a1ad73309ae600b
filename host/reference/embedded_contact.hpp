#pragma once

#include <utility>

#include "reference/embedded_body.hpp"

namespace pliant::reference {

/// A body and an id in it.
using ParticleName = std::pair<std::size_t, std::size_t>;

/// The force on the second of each pair that touches, in N. The first has the lower name.
using ContactForces = std::map<std::pair<ParticleName, ParticleName>, Eigen::Vector3d>;

/// Tries every pair of particles, and changes the velocities of those that would overlap more within `step`.
/// `forces` has those of the last kick, and gets those of this one.
void push_apart(const Model& model, std::vector<EmbeddedBody>& bodies, double step, double kick,
                ContactForces& forces);

}  // namespace pliant::reference
