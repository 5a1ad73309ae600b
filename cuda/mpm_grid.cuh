#pragma once

// The grid update on a GPU: one thread to a node. A warp is half of one block of nodes, so its lanes all sum
// the same tiles.

#include "solvers/mpm/transfer.hpp"
#include "warp.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

inline constexpr int grid_threads = 128;

__global__ void __launch_bounds__(grid_threads)
    grid_kernel(const __grid_constant__ mpm::StepView<DeviceExecutor> view) {
  const auto& control = view.control;
  const std::size_t index = std::size_t(blockIdx.x) * grid_threads + threadIdx.x;
  const mpm::Clock& clock = control.clock[0];
  if (!clock.scatter || index >= view.grid.velocities.size()) return;

  const mpm::Block block = view.grid.blocks[index / mpm::block_nodes];
  const Vec3i node = mpm::node_of_block(int(index % mpm::block_nodes));
  Vec3f momentum{0, 0, 0};
  float mass = 0;
  for (std::uint32_t entry = block.begin; entry < block.end; ++entry) {
    const mpm::Node part = view.grid.tiles[mpm::source_node(view.grid.sources[entry], node)];
    momentum = momentum + Vec3f{part.x, part.y, part.z};
    mass += part.mass;
  }
  Vec3f velocity = free_velocity(control.constants, clock, momentum, mass);

  const int pin = view.grid.pins.size() > 0 ? view.grid.pins[index] : -1;
  if (pin >= 0) view.grid.pins.store(index, -1);
  const float stored = view.grid.credits.size() > 0 ? view.grid.credits[index] : 0;
  float credit = faded_credit(clock, stored, mass);
  const bool first_lane = threadIdx.x % warp_lanes == 0;
  for (std::uint32_t obstacle = 0; obstacle < control.obstacles.size(); ++obstacle) {
    const bool is_collider = obstacle < control.constants.collider_count;
    Vec3f change{0, 0, 0};
    if (mass > 0 && (is_collider || pin == int(obstacle))) {
      const mpm::ObstaclePose& pose = control.poses[control.pose_index(clock.steps, obstacle)];
      const Vec3f offset = pose.offset_of(mpm::block_origin(block.coordinate)) + cast<float>(node);
      const Vec3f after = is_collider ? pose.collide(offset, velocity, credit) : pose.velocity_at(offset);
      change = mass * (velocity - after);
      velocity = after;
    }
    if (!__any_sync(all_lanes, largest(abs(change)) > 0)) continue;
    const Vec3f impulse{warp_reduce(change.x, Sum{}), warp_reduce(change.y, Sum{}),
                        warp_reduce(change.z, Sum{})};
    if (first_lane) control.add_impulse(obstacle, impulse, clock.impulse_scale);
  }

  if (credit * mass != stored) view.grid.credits.store(index, credit * mass);
  view.grid.velocities.store(index, {velocity.x, velocity.y, velocity.z, mass});
  const float speed = warp_reduce(mpm::axis_speed(velocity), Maximum{});
  if (first_lane && speed > 0) control.peaks.atomic_max(mpm::node_speed_peak, mpm::make_peak(speed, 0));
}

}  // namespace pliant::PLIANT_CUDA_TARGET
