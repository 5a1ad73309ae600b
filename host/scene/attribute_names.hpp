#pragma once

#include <array>
#include <string_view>

namespace pliant {

/// Everything that `output.attributes` may list.
inline constexpr auto attribute_names = std::to_array<std::string_view>(
    {"mass", "deformation_gradient", "velocity_gradient", "plastic_strain", "plastic_volume_strain", "damage",
     "stress", "von_mises_stress", "pressure", "volume_ratio", "rest_position"});

}  // namespace pliant
