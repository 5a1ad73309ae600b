#pragma once

#include <optional>
#include <vector>

#include "physics/vector.hpp"

namespace pliant {

/// The side of the cube that each point of a cloud has to itself, judged away from the cloud's surface.
/// Nothing if all the points coincide.
std::optional<double> estimate_spacing(const std::vector<Vec3d>& points);

}  // namespace pliant
