#pragma once

// The numbers at each point that a picture can be coloured by.

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "pliant/frame.hpp"

namespace pliant::render {

/// One number for each point, or nothing if the frame has no quantity of that name. The name is `speed`,
/// `id`, `velocity` or an attribute, which gives the norm of a vector or a matrix, or a component as PLY
/// spells it.
std::optional<std::vector<float>> values_of(const BodyFrame& frame, std::string_view name);

/// What values_of accepts for this frame, for a message: "id", "stress (stress_xx to stress_zz)" and so on.
std::vector<std::string> quantities_in(const BodyFrame& frame);

}  // namespace pliant::render
