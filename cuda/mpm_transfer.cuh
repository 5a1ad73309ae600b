#pragma once

// The fused transfer on a GPU: one thread block to a bin, one thread to a particle, in passes of 128.
//
// The scatter gives the same bits under any schedule and uses no global atomics. Lanes in one cell are summed
// by shuffles. Their leader adds the result to a shared tile in fixed point, where atomics are native and the
// order does not matter; each pass picks its own scale from what its particles carry. The threads then move
// the pass into float totals in their registers, and at the end write the bin's tile with plain stores.
//
// It is compiled for one layer of nodes and for two, so that only scenes with thin colliders pay for them.

#include "solvers/mpm/particle_contact.hpp"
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
using VelocityTile = SharedArray<mpm::Node, Layers * mpm::tile_nodes>;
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

template <int Layers>
__device__ __forceinline__ mpm::PointMotion gather(const mpm::Constants& constants,
                                                   const VelocityTile<Layers>& tile, const Vec3i& position,
                                                   std::uint32_t sides) {
  const int first = mpm::tile_index(mpm::first_node(position));
  return mpm::gather_motion(constants, position, [&](int offset) {
    return tile[first + offset + mpm::tile_nodes * mpm::layer_of(sides, offset)];
  });
}

/// Loads the columns that the material uses, updates them, and stores them if time has passed.
__device__ __forceinline__ Response<float> update_material(const mpm::ParticleView<DeviceExecutor>& particles,
                                                           std::uint32_t i, const Material& material,
                                                           float step, const Mat3f& gradient, Mat3f& h) {
  namespace column = mpm::column;
  const StateUse use = state_use(material);
  const bool fluid = material.elasticity == Elasticity::fluid;
  PlasticState<float> state{use.strain ? particles.real[column::plastic_strain][i] : 0,
                            use.volume ? particles.real[column::plastic_volume][i] : 0,
                            use.damage ? particles.real[column::damage][i] : 0};
  h = fluid ? diagonal(splat(particles.real[column::displacement_gradient][i]))
            : particles.matrix(column::displacement_gradient, i);
  const Response<float> response = update_point(material, step, gradient, h, state);
  if (step == 0) return response;
  if (fluid) {
    PLIANT_UNROLL
    for (int k = 0; k < 9; k += 4) particles.real[column::displacement_gradient + k].store(i, h.x.x);
  } else {
    particles.store(column::displacement_gradient, i, h);
  }
  if (use.strain) particles.real[column::plastic_strain].store(i, state.strain);
  if (use.volume) particles.real[column::plastic_volume].store(i, state.volume);
  if (use.damage) particles.real[column::damage].store(i, state.damage);
  return response;
}

/// What a block's threads all need to know, read from global memory once.
struct BinSetting {
  mpm::Bin bin;
  mpm::Group group;
  mpm::Clock clock;
  std::uint64_t near;  ///< from mpm::colliders_near
};

/// Everything up to the scatter for one particle. Raises `signal` to its signal speed.
template <int Layers>
__device__ __forceinline__ Share advance_particle(const MpmView& view, const BinSetting& setting,
                                                  const VelocityTile<Layers>& velocities, std::uint32_t i,
                                                  float& signal) {
  const mpm::Constants& constants = view.control.constants;
  const mpm::Clock& clock = setting.clock;
  const auto& particles = view.particles;
  Vec3i position = particles.position_of(i);
  // A particle that has left stays where it is, and so stays outside until binning removes it.
  if (constants.removes && !is_kept(view.control.kill_volumes, setting.bin, position)) return {};

  const mpm::BinContact<(Layers > 1), DeviceExecutor> contact(view, clock, blockIdx.x, setting.bin,
                                                              setting.group, setting.near);
  mpm::PointMotion motion{};
  if (clock.gather) {
    motion = gather<Layers>(constants, velocities, position, Layers > 1 ? particles.sides[i] : 0);
    const ObstaclePose* grip = holding_grip(view.control, setting.group, clock);
    Vec3f move =
        cells_per_speed(constants, clock) *
        (grip != nullptr ? held_velocity(*grip, setting.bin, cast<float>(position)) : motion.velocity);
    if (grip == nullptr && setting.near != 0) move = contact.guard(position, move);
    move = float(mpm::position_unit) * move;
    position = position + Vec3i{__float2int_rn(move.x), __float2int_rn(move.y), __float2int_rn(move.z)};
    particles.store_position(i, position);
    if (constants.removes && !is_kept(view.control.kill_volumes, setting.bin, position)) return {};
    if (!clock.scatter) {
      particles.store(mpm::column::velocity, i, motion.velocity);
      particles.store(mpm::column::velocity_gradient, i, motion.gradient);
    }
  } else {
    motion = {particles.vector(mpm::column::velocity, i),
              particles.matrix(mpm::column::velocity_gradient, i)};
  }

  const auto weight = [&] { return setting.group.role == mpm::Role::particle ? 1 : particles.weight[i]; };
  const std::uint32_t sides =
      clock.scatter && setting.near != 0
          ? contact.touch(position, setting.group.relative_mass * weight(), motion.velocity)
          : 0;
  if (Layers > 1) particles.sides.store(i, sides);

  const Material& material = setting.group.material;
  Response<float> response{};
  if (setting.group.role != mpm::Role::vertex) {
    Mat3f h;
    response =
        update_material(particles, i, material, clock.gather ? clock.gather_step : 0, motion.gradient, h);
    signal = max(signal, signal_speed(constants, response, motion.velocity, h));
  } else if (clock.scatter) {
    motion.velocity =
        motion.velocity + Vec3f{particles.kick[0][i], particles.kick[1][i], particles.kick[2][i]};
  }
  const Vec3f fraction = mpm::fraction_of(position);
  return {mpm::tile_index(mpm::first_node(position)), sides, weight(), fraction,
          make_deposit(constants, material, float(clock.step), fraction, motion.velocity, motion.gradient,
                       response.stress)};
}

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

/// The least number of resident blocks sets the budget of registers. Left to itself, ptxas would rather
/// spill.
template <int Layers>
__global__ void __launch_bounds__(transfer_threads, Layers > 1 ? 2 : 4)
    transfer_kernel(const __grid_constant__ MpmView view) {
  __shared__ VelocityTile<Layers> velocities;
  __shared__ FixedTile<Layers> fixed;
  __shared__ SharedArray<float, transfer_warps> warp_bounds;
  __shared__ SharedArray<BinSetting, 1> shared_setting;

  if (threadIdx.x == 0) {
    const mpm::Bin bin = view.grid.bins[blockIdx.x];
    const mpm::Clock& clock = view.control.clock[0];
    shared_setting.store(
        0, {bin, view.control.groups[bin.group], clock, colliders_near(view.control, clock, bin)});
  }
  __syncthreads();
  const BinSetting& setting = shared_setting.at(0);
  if (!setting.clock.gather && !setting.clock.scatter) return;

  PLIANT_UNROLL
  for (int k = 0; k < Layers * nodes_per_thread; ++k) {
    const int node = k * transfer_threads + int(threadIdx.x);
    if (setting.clock.gather) {
      const std::size_t layer_start = k / nodes_per_thread * view.grid.node_count();
      velocities.store(
          node, view.grid.velocities[layer_start + grid_node(view.grid, blockIdx.x,
                                                             mpm::node_of_tile(node % mpm::tile_nodes))]);
    }
    PLIANT_UNROLL
    for (int channel = 0; channel < 4; ++channel) fixed.store(channel * Layers * mpm::tile_nodes + node, 0);
  }
  __syncthreads();

  float totals[Layers * nodes_per_thread][4] = {};
  float signal = 0;
  for (std::uint32_t first = setting.bin.begin; first < setting.bin.end; first += transfer_threads) {
    const std::uint32_t i = first + threadIdx.x;
    Share share;
    if (i < setting.bin.end) share = advance_particle<Layers>(view, setting, velocities, i, signal);
    if (!setting.clock.scatter) continue;

    add_pass<Layers>(share, fixed, warp_bounds, totals);
    // With two layers, there are too few registers to keep the totals through a pass.
    if (Layers > 1)
      write_totals<Layers>(view, setting.group.relative_mass, first != setting.bin.begin, totals);
  }

  signal = warp_reduce(signal, Maximum{});
  if (threadIdx.x % warp_lanes == 0)
    view.control.peaks.atomic_max(mpm::signal_peak, mpm::make_peak(signal, setting.bin.group));
  if (Layers == 1 && setting.clock.scatter)
    write_totals<Layers>(view, setting.group.relative_mass, false, totals);
}

}  // namespace pliant::PLIANT_CUDA_TARGET
