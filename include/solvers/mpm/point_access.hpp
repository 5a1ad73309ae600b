#pragma once

// For kernels that take one particle at a time, and are not told its bin.

#include "solvers/mpm/transfer.hpp"

namespace pliant::mpm {

template <class Executor>
PLIANT_INLINE const Group& group_of(const StepView<Executor>& view, std::size_t i) {
  return view.control.groups[view.grid.bins[view.particles.bin[i]].group];
}

template <class Executor>
PLIANT_INLINE Vec3d cells_of(const StepView<Executor>& view, std::size_t i) {
  return world_cells(view.grid.bins[view.particles.bin[i]].block, view.particles.position_of(i));
}

/// False of a particle that only waits for binning to remove it.
template <class Executor>
PLIANT_INLINE bool is_present(const StepView<Executor>& view, std::size_t i) {
  return !view.control.constants.removes ||
         is_kept(view.control.kill_volumes, view.grid.bins[view.particles.bin[i]],
                 view.particles.position_of(i));
}

/// The grip that holds a group through the step being planned, if any.
template <class Executor>
PLIANT_INLINE const ObstaclePose* coming_grip(const ControlView<Executor>& control, const Group& group) {
  if (group.grip < 0) return nullptr;
  const ObstaclePose& pose = control.poses[control.pose_index(control.clock[0].steps, group.grip)];
  return pose.active ? &pose : nullptr;
}

template <class Executor>
PLIANT_INLINE void raise_peak(const ControlView<Executor>& control, Peak peak, float value,
                              std::uint32_t group) {
  control.peaks.atomic_max(peak, make_peak(value, group));
}

/// Straight from the grid, with no tile between. The particle must not have moved since it scattered.
template <class Executor>
PLIANT_INLINE PointMotion gather_at(const StepView<Executor>& view, std::size_t i) {
  const Vec3i position = view.particles.position_of(i);
  const std::uint32_t bin = view.particles.bin[i],
                      sides = view.grid.layers() > 1 ? view.particles.sides[i] : 0;
  return gather_motion(view.control.constants, position, [&](int offset) {
    return view.grid.velocities[layer_of(sides, offset) * view.grid.node_count() +
                                grid_node(view.grid, bin, first_node(position) + node_of_tile(offset))];
  });
}

}  // namespace pliant::mpm
