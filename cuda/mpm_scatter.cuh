#pragma once

// From the particles of one bin to its tile, 128 at a time.
//
// The scatter gives the same bits under any schedule and uses no global atomics. Lanes in one cell are summed
// by shuffles. Their leader adds the result to a shared tile in fixed point, where atomics are native and the
// order does not matter; each pass picks its own scale from what its particles carry. The threads then move
// the pass into float totals of their own, and at the end write the bin's tile with plain stores.

#include "solvers/mpm/transfer.hpp"
#include "warp.cuh"

namespace pliant::PLIANT_CUDA_TARGET {

using MpmView = mpm::StepView<DeviceExecutor>;

inline constexpr int transfer_threads = 128;
inline constexpr int transfer_warps = transfer_threads / warp_lanes;
inline constexpr int nodes_per_thread = mpm::tile_nodes / transfer_threads;
/// No weight is above 0.75³, so the weights of a pass sum to under 2⁶ at any node.
inline constexpr float mass_scale = 0x1p25f;

template <int Layers>
using FixedTile = SharedArray<int, 4 * Layers * mpm::tile_nodes>;  ///< all x, then all y, z and mass

/// One particle's part in the scatter.
struct Share {
  int first_node = -1;  ///< in the tile; -1 for a lane with nothing to give
  std::uint32_t sides = 0;
  float weight = 1;
  Vec3f fraction{};
  mpm::Deposit<float> deposit{};
};

/// The largest power of two that takes `bound` no higher than 2³². With weights below one half, sums fit an
/// int.
__device__ __forceinline__ float fixed_point_scale(float bound) {
  const int exponent = clamp(int(__float_as_uint(bound) >> 23) - 127, -60, 120);
  return __uint_as_float(unsigned(127 + 31 - exponent) << 23);
}

template <int Layers>
__device__ __forceinline__ void scatter(const Share& share, float scale, FixedTile<Layers>& tile) {
  const std::uint32_t sides = Layers > 1 ? share.sides : 0;
  const LaneRuns runs(std::uint64_t(sides) << 32 | std::uint32_t(share.first_node));
  Mat3f weights = mpm::stencil_weights(share.fraction);
  weights.z = share.weight * weights.z;
  const Mat3f slope = scale * share.deposit.slope;
  const bool adds = runs.leads() && share.first_node >= 0;
  PLIANT_UNROLL
  for (int node = 0; node < 27; ++node) {
    const Vec3i at = mpm::node_of_stencil(node);
    const float weight = weights.x[at.x] * weights.y[at.y] * weights.z[at.z];
    const Vec3f value = mpm::step_along(
        mpm::step_along(mpm::step_along(scale * share.deposit.middle, slope.x, at.x), slope.y, at.y), slope.z,
        at.z);
    float sums[4] = {weight * value.x, weight * value.y, weight * value.z, weight * mass_scale};
    runs.sum(sums);
    if (!adds) continue;
    PLIANT_UNROLL
    for (int channel = 0; channel < 4; ++channel) {
      tile.atomic_add((channel * Layers + int(sides >> node & 1)) * mpm::tile_nodes + share.first_node +
                          mpm::tile_index(at),
                      __float2int_rn(sums[channel]));
    }
  }
}

/// Empties this thread's nodes of the fixed-point tile into its totals.
template <int Layers>
__device__ __forceinline__ void drain(FixedTile<Layers>& tile, float scale,
                                      float (&totals)[Layers * nodes_per_thread][4]) {
  constexpr int nodes = Layers * nodes_per_thread;
  PLIANT_UNROLL
  for (int k = 0; k < 4 * nodes; ++k) {
    const int index = k * transfer_threads + int(threadIdx.x);
    const int channel = k / nodes;
    totals[k % nodes][channel] += float(tile[index]) * (1 / (channel == 3 ? mass_scale : scale));
    tile.store(index, 0);
  }
}

/// Swaps this thread's totals with its nodes of the fixed-point tile, which is empty between two scatters.
__device__ __forceinline__ void swap_totals(FixedTile<1>& tile, float (&totals)[nodes_per_thread][4],
                                            bool parks) {
  PLIANT_UNROLL
  for (int k = 0; k < 4 * nodes_per_thread; ++k) {
    const int index = k * transfer_threads + int(threadIdx.x);
    float& total = totals[k % nodes_per_thread][k / nodes_per_thread];
    if (!parks) total = __int_as_float(tile[index]);
    tile.store(index, parks ? __float_as_int(total) : 0);
  }
}

/// Scatters one share from each thread of the block into their totals.
template <int Layers>
__device__ __forceinline__ void add_pass(const Share& share, FixedTile<Layers>& fixed,
                                         SharedArray<float, transfer_warps>& warp_bounds,
                                         float (&totals)[Layers * nodes_per_thread][4]) {
  const float warp_bound = warp_reduce(share.weight * share.deposit.bound(), Sum{});
  if (threadIdx.x % warp_lanes == 0) warp_bounds.store(int(threadIdx.x / warp_lanes), warp_bound);
  __syncthreads();
  float bound = 0;
  PLIANT_UNROLL
  for (int warp = 0; warp < transfer_warps; ++warp) bound += warp_bounds[warp];
  const float scale = fixed_point_scale(bound);
  if (__any_sync(all_lanes, share.first_node >= 0)) scatter<Layers>(share, scale, fixed);
  __syncthreads();
  drain<Layers>(fixed, scale, totals);
}

/// Moves this thread's totals to the bin's tile, or adds them to what an earlier pass has put there.
template <int Layers>
__device__ __forceinline__ void write_totals(const MpmView& view, float mass, bool add,
                                             float (&totals)[Layers * nodes_per_thread][4]) {
  PLIANT_UNROLL
  for (int k = 0; k < Layers * nodes_per_thread; ++k) {
    const std::size_t tile =
        k / nodes_per_thread * view.grid.tile_layer_size() + std::size_t(blockIdx.x) * mpm::tile_nodes;
    const std::size_t index = tile + k % nodes_per_thread * transfer_threads + threadIdx.x;
    const mpm::Node old = add ? view.grid.tiles[index] : mpm::Node{};
    view.grid.tiles.store(index, {old.x + mass * totals[k][0], old.y + mass * totals[k][1],
                                  old.z + mass * totals[k][2], old.mass + mass * totals[k][3]});
    totals[k][0] = totals[k][1] = totals[k][2] = totals[k][3] = 0;
  }
}

}  // namespace pliant::PLIANT_CUDA_TARGET
