#pragma once

// The bookkeeping of every solver whose steps the host takes.

#include "solvers/model.hpp"

namespace pliant {

inline void note_stable_step(SolverStatus& status, double stable) {
  status.stable_step = stable;
  status.smallest_stable_step = min(status.smallest_stable_step, stable);
}

/// The step that arrives ends at `until` exactly.
inline double end_of_step(const SolverStatus& status, double step, double until) {
  return step == until - status.time ? until : status.time + step;
}

inline void note_step(SolverStatus& status, double end, std::size_t particles) {
  status.time = end;
  status.steps += 1;
  status.particle_steps += particles;
}

/// Judges a speed after a step, and returns whether the run can go on. `other` must only stay finite.
inline bool watch_speed(SolverStatus& status, const Model& model, double speed, double other = 0) {
  if (!(speed < unlimited / 2 && other < unlimited / 2)) {
    status.failure = Failure::not_finite;
  } else if (speed > runaway_speed(model)) {
    status.failure = Failure::runaway;
  }
  return status.failure == Failure::none;
}

/// From momentum to the fixed point in which impulses are summed, with room for 128 times this momentum.
inline float impulse_scale_for(double momentum) { return float(0x1p56 / momentum); }

}  // namespace pliant
