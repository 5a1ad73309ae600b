#pragma once

#include "surface/cracks/tethers.hpp"

namespace pliant::surface {

/// Gives each of some cores the spin that best fits the velocities of those that it is still joined to, but
/// for tethered ones, whose particles have gone their own way.
void estimate_spins(const std::vector<int>& cores, const Bonds& bonds, const std::vector<Tether>& tethers,
                    int frame, std::vector<Pose>& poses);

}  // namespace pliant::surface
