#pragma once

// The transfers of an implicit step on a GPU.

#include "mpm_grid.cuh"
#include "mpm_transfer.cuh"
#include "solvers/mpm/point_access.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

inline void sample_grid(DeviceExecutor& executor, const MpmView& view) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const mpm::PointMotion motion = is_present(view, i) ? gather_at(view, i) : mpm::PointMotion{};
    view.particles.store(mpm::column::velocity, i, motion.velocity);
    view.particles.store(mpm::column::velocity_gradient, i, motion.gradient);
  });
}

/// The scatter of the fused transfer, on its own.
template <int Layers>
__global__ void __launch_bounds__(transfer_threads, 2) spread_kernel(const __grid_constant__ MpmView view) {
  __shared__ FixedTile<Layers> fixed;
  __shared__ SharedArray<float, transfer_warps> warp_bounds;
  PLIANT_UNROLL
  for (int k = 0; k < 4 * Layers * nodes_per_thread; ++k)
    fixed.store(k * transfer_threads + int(threadIdx.x), 0);
  __syncthreads();

  const std::uint32_t begin = view.grid.bins[blockIdx.x].begin, end = view.grid.bins[blockIdx.x].end;
  const mpm::Group& group = view.control.groups[view.grid.bins[blockIdx.x].group];
  const auto& particles = view.particles;
  float totals[Layers * nodes_per_thread][4] = {};
  for (std::uint32_t first = begin; first < end; first += transfer_threads) {
    const std::uint32_t i = first + threadIdx.x;
    Share share;
    if (i < end && is_present(view, i)) {
      const Vec3i position = particles.position_of(i);
      const Vec3f fraction = mpm::fraction_of(position);
      share = {mpm::tile_index(mpm::first_node(position)), Layers > 1 ? particles.sides[i] : 0,
               group.role == mpm::Role::particle ? 1 : particles.weight[i], fraction,
               mpm::affine_deposit(
                   fraction, particles.vector(mpm::column::velocity, i),
                   view.control.constants.cell_size * particles.matrix(mpm::column::velocity_gradient, i))};
    }
    add_pass<Layers>(share, fixed, warp_bounds, totals);
  }
  write_totals<Layers>(view, group.relative_mass, false, totals);
}

inline void collect_tiles(DeviceExecutor& executor, const mpm::GridView<DeviceExecutor>& grid) {
  executor.for_each(grid.velocities.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    grid.velocities.store(row, sum_tiles(grid, row % grid.node_count(), int(row / grid.node_count())));
  });
}

}  // namespace pliant::PLIANT_CUDA_TARGET
