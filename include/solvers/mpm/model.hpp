#pragma once

// What MPM adds to the model.

#include <array>

#include "solvers/lagrangian/rules.hpp"
#include "solvers/model.hpp"
#include "solvers/mpm/contact_rules.hpp"

namespace pliant::mpm {

/// From how far a body's points touch a collider, in cells.
inline double touch_radius(const Body& body, double cell_size) {
  if (body.is_meshed()) return vertex_touch_radius;
  return min(touch_spacings * std::cbrt(body.point_volume) / cell_size, largest_touch_radius);
}

/// What a particle carries besides its position, its velocity and its id.
inline constexpr std::array<StateArray, 5> state_arrays{{{"velocity_gradient", 9, Measure::rate},
                                                         {"displacement_gradient", 9},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

}  // namespace pliant::mpm
