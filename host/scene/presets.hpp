#pragma once

#include <array>
#include <span>
#include <string_view>

#include "physics/material_parameters.hpp"

namespace pliant {

struct Preset {
  std::string_view name;
  std::array<float, 3> color;  ///< sRGB
  MaterialParameters material;
};

std::span<const Preset> presets();

/// Null if there is none of that name.
const Preset* find_preset(std::string_view name);

}  // namespace pliant
