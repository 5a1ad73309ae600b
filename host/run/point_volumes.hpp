#pragma once

#include <vector>

#include "physics/vector.hpp"

namespace pliant {

/// The volume that each point stands for, in m³, from its 32 nearest neighbours (after Ward 2012,
/// section 3.4). It takes the material to reach half a spacing beyond the outermost points. The same on every
/// back end.
/// A stray point would stand for all the space around it, so each is held to a multiple of its `own` volume
/// if those are given, and otherwise of the median.
std::vector<double> estimate_volumes(const std::vector<Vec3d>& points, const std::vector<double>& own = {});

}  // namespace pliant
