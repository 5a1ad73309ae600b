#pragma once

#include <vector>

#include "physics/vector.hpp"

namespace pliant {

/// The volume that each point stands for, in m³, from how its 32 nearest neighbours spread (Ward 2012,
/// section 3.4). Within a few per cent in the bulk, and up to a fifth too large at a surface. The same on
/// every back end.
std::vector<double> estimate_volumes(const std::vector<Vec3d>& points);

}  // namespace pliant
