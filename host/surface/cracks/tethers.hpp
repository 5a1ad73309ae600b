#pragma once

// MPM fails in a band a few particles wide, and strews those particles across the gap. Their cores would show
// as a cloud of crumbs between two ragged stumps. So a core that is torn goes back to the whole material
// beside it, and the band shows as one crack. The paper has no such step.

#include <vector>

#include "surface/cracks/bonds.hpp"

namespace pliant::surface {

/// From a frame on, a core leaves its own particle and moves rigidly with a neighbour.
struct Tether {
  int core, anchor, from;
  bool adopts;  ///< whether the particle ends in another piece than the one that takes its core
};

/// For the cores that lose a bond or end in a crumb, and lie within `layers` bonds of whole material. Each
/// comes after its anchor's own.
std::vector<Tether> tether_torn_cores(const Bonds& bonds, const std::vector<Vec3d>& rest, int layers);

/// Given the bonds as they break with the tethers on, frees the adopted cores that are not in a band between
/// two sides that part. Holding those would put a chip back, or plug a hole. Returns whether there were any.
bool free_true_debris(std::vector<Tether>& tethers, const Bonds& bonds, int layers);

void apply_tethers(const std::vector<Tether>& tethers, int frame, const std::vector<Vec3d>& rest,
                   std::vector<Pose>& poses);

}  // namespace pliant::surface
