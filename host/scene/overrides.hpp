#pragma once

#include <string>

#include "scene/value.hpp"

namespace pliant {

/// Applies one "key=value" to an unchecked scene, making tables on the way as needed. Throws InputError.
void apply_override(Value& scene, const std::string& assignment);

}  // namespace pliant
