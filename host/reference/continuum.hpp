#pragma once

// The continuum of hair and cloth, on a map of nodes.

#include "reference/member.hpp"

namespace pliant::reference {

/// Returns the impulse on each point. `history` is the parcels' part of the schedule's Memory.
Vectors press_continuum(const Model& model, const contact::Features& features,
                        const std::vector<ContactPoint>& points, double duration,
                        std::vector<double>& history);

}  // namespace pliant::reference
