#pragma once

// The stages of a step that no back end tunes.

#include "solvers/mpm/clock.hpp"

namespace pliant::mpm {

/// Each held particle pins its nearest node, which puts the clamp within half a cell of the grip's surface.
template <class Executor>
void pin_nodes(Executor& executor, const StepView<Executor>& view, std::size_t first_held) {
  executor.for_each(view.particles.id.size() - first_held, [=] PLIANT_LAMBDA(std::size_t held) {
    const Clock& clock = view.control.clock[0];
    if (!clock.scatter) return;
    const std::uint32_t bin = view.particles.bin[first_held + held];
    if (view.grid.bins[bin].place != view.place) return;
    const std::int32_t grip = view.control.groups[view.grid.bins[bin].group].grip;
    const Vec3i position = view.particles.position_of(first_held + held);
    if (view.control.poses[view.control.pose_index(clock.steps, grip)].active &&
        is_kept(view.control.kill_volumes, view.grid.bins[bin], position)) {
      view.grid.pins.atomic_max(grid_node(view.grid, bin, first_node(position) + splat(1)), grip);
    }
  });
}

template <class Executor>
void run_open_batch(Executor& executor, const ControlView<Executor>& control, double until,
                    bool freshly_binned) {
  executor.for_each(1, [=] PLIANT_LAMBDA(std::size_t) { open_batch(control, until, freshly_binned); });
}

template <class Executor>
void run_tick(Executor& executor, const ControlView<Executor>& control, double until, bool last_in_batch) {
  executor.for_each(1, [=] PLIANT_LAMBDA(std::size_t) { tick(control, until, last_in_batch); });
}

}  // namespace pliant::mpm
