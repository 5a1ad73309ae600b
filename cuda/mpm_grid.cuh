#pragma once

// The grid update on a GPU: one thread to a node. A warp is half of one block of nodes, so its lanes all sum
// the same tiles.

#include "solvers/mpm/node_contact.hpp"
#include "solvers/mpm/transfer.hpp"
#include "warp.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

inline constexpr int grid_threads = 128;

PLIANT_INLINE mpm::Node sum_tiles(const mpm::GridView<DeviceExecutor>& grid, std::size_t index, int layer) {
  const mpm::Block& block = grid.blocks[index / mpm::block_nodes];
  const Vec3i node = mpm::node_of_block(int(index % mpm::block_nodes));
  mpm::Node total{};
  for (std::uint32_t entry = block.begin, end = block.end; entry < end; ++entry) {
    const mpm::Node part =
        grid.tiles[layer * grid.tile_layer_size() + mpm::source_node(grid.sources[entry], node)];
    total = {total.x + part.x, total.y + part.y, total.z + part.z, total.mass + part.mass};
  }
  return total;
}

/// Updates one layer of one node, and returns the square of its speed. The whole warp must call it.
__device__ __forceinline__ float update_node(const mpm::StepView<DeviceExecutor>& view,
                                             const mpm::Clock& clock, std::size_t index, int layer, int pin) {
  const auto& control = view.control;
  const std::size_t block_index = index / mpm::block_nodes;
  const Vec3i block = view.grid.blocks[block_index].coordinate;
  const auto within = int(index % mpm::block_nodes);
  const Vec3i node = mpm::node_of_block(within);
  const mpm::Node total = sum_tiles(view.grid, index, layer);
  float mass = total.mass;
  Vec3f velocity = free_velocity(control.constants, clock, Vec3f{total.x, total.y, total.z}, mass);

  const std::size_t layered = layer * view.grid.node_count() + index;
  const float stored = view.grid.credits.size() > 0 ? view.grid.credits[layered] : 0;
  float credit = faded_credit(clock, stored, mass);
  for (std::uint32_t obstacle = 0; obstacle < control.obstacles.size(); ++obstacle) {
    const bool is_collider = obstacle < control.constants.collider_count;
    Vec3f change{0, 0, 0};
    if (mass > 0 && (is_collider || pin == int(obstacle))) {
      const ObstaclePose& pose = control.poses[control.pose_index(clock.steps, obstacle)];
      const Vec3f offset = pose.offset_of(mpm::block_origin(block)) + cast<float>(node);
      const Vec3f after = is_collider ? collide_node(view, clock, obstacle, pose, block_index, within, layer,
                                                     offset, velocity, credit)
                                      : pose.velocity_at(offset);
      change = mass * (velocity - after);
      velocity = after;
    }
    if (!__any_sync(all_lanes, largest(abs(change)) > 0)) continue;
    const Vec3f impulse{warp_reduce(change.x, Sum{}), warp_reduce(change.y, Sum{}),
                        warp_reduce(change.z, Sum{})};
    if (threadIdx.x % warp_lanes == 0 &&
        answers_for(view.grid.bins, view.grid.sources, view.grid.blocks[block_index]))
      control.add_impulse(obstacle, impulse, clock.impulse_scale);
  }

  if (credit * mass != stored) view.grid.credits.store(layered, credit * mass);
  view.grid.velocities.store(layered, {velocity.x, velocity.y, velocity.z, mass});
  return mpm::speed_squared(velocity);
}

__global__ void __launch_bounds__(grid_threads)
    grid_kernel(const __grid_constant__ mpm::StepView<DeviceExecutor> view) {
  const std::size_t index = std::size_t(blockIdx.x) * grid_threads + threadIdx.x;
  const mpm::Clock& clock = view.control.clock[0];
  if (!clock.scatter || index >= view.grid.node_count()) return;

  const int pin = view.grid.pins.size() > 0 ? view.grid.pins[index] : -1;
  if (pin >= 0) view.grid.pins.store(index, -1);
  float speed = 0;
  for (int layer = 0; layer < view.grid.layers(); ++layer)
    speed = max(speed, update_node(view, clock, index, layer, pin));
  speed = sqrt(warp_reduce(speed, Maximum{}));
  if (threadIdx.x % warp_lanes == 0 && speed > 0)
    view.control.peaks.atomic_max(mpm::node_speed_peak, mpm::make_peak(speed, 0));
}

}  // namespace pliant::PLIANT_CUDA_TARGET
