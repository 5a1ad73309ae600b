#pragma once

#include <array>
#include <string_view>

namespace pliant {

struct AttributeName {
  std::string_view name;
  int components;
};

/// Everything that `output.attributes` may list.
inline constexpr auto attribute_names = std::to_array<AttributeName>({{"mass", 1},
                                                                      {"deformation_gradient", 9},
                                                                      {"velocity_gradient", 9},
                                                                      {"plastic_strain", 1},
                                                                      {"plastic_volume_strain", 1},
                                                                      {"damage", 1},
                                                                      {"stress", 9},
                                                                      {"von_mises_stress", 1},
                                                                      {"pressure", 1},
                                                                      {"volume_ratio", 1},
                                                                      {"rest_position", 3},
                                                                      {"volume", 1},
                                                                      {"embedded_position", 3},
                                                                      {"orientation", 4},
                                                                      {"angular_velocity", 3},
                                                                      {"transform", 9},
                                                                      {"ellipsoid", 9},
                                                                      {"plastic_deformation", 9}});

}  // namespace pliant
