#pragma once

// The choice of the time step. It is policy and not physics, so the reference shares it: back ends can be
// compared step for step only if they take the same steps.

#include "physics/motion.hpp"

namespace pliant {

struct StepPolicy {
  double cell_size = 0;
  double cfl = 0.5;
  double largest_step = unlimited;
  double fall_speed = 0;  ///< √(|g| cell_size): stands for what gravity adds before the next measurement
};

/// A run has run away when its signal speed is this many times what it began with.
inline constexpr double runaway_factor = 1000;

/// The step in which the fastest signal (a wave riding on a moving point), met head-on by the fastest
/// collider, crosses `cfl` of a cell.
PLIANT_INLINE double stable_step(const StepPolicy& policy, double signal_speed, double obstacle_speed) {
  return policy.cfl * policy.cell_size / (signal_speed + obstacle_speed + policy.fall_speed);
}

/// How many equal steps the remaining time needs. The slack keeps rounding from adding one.
PLIANT_INLINE double steps_to_cover(const StepPolicy& policy, double stable, double remaining) {
  return max(std::ceil(remaining / min(stable, policy.largest_step) - 1e-4), 1.0);
}

}  // namespace pliant
