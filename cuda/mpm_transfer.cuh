#pragma once

// The fused transfer on a GPU: one thread block to a bin, one thread to a particle, in passes of 128.
//
// It is compiled for one layer of nodes and for two, so that only scenes with thin colliders pay for them.

#include "mpm_scatter.cuh"
#include "solvers/mpm/particle_contact.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

template <int Layers>
using VelocityTile = SharedArray<mpm::Node, Layers * mpm::tile_nodes>;

/// Each thread's velocity gradient, while colliders and its material need the registers.
using Gradients = SharedArray<float, 9 * transfer_threads>;

template <int Layers>
__device__ __forceinline__ mpm::PointMotion gather(const mpm::Constants& constants,
                                                   const VelocityTile<Layers>& tile, const Vec3i& position,
                                                   std::uint32_t sides) {
  const int first = mpm::tile_index(mpm::first_node(position));
  return mpm::gather_motion(constants, position, [&](int offset) {
    return tile[first + offset + mpm::tile_nodes * mpm::layer_of(sides, offset)];
  });
}

/// The columns that a material uses.
struct Strained {
  Mat3f h{};
  PlasticState<float> state{};

  __device__ __forceinline__ void load(const mpm::ParticleView<DeviceExecutor>& particles, std::uint32_t i,
                                       const Material& material) {
    namespace column = mpm::column;
    const StateUse use = state_use(material);
    state = {use.strain ? particles.real[column::plastic_strain][i] : 0,
             use.volume ? particles.real[column::plastic_volume][i] : 0,
             use.damage ? particles.real[column::damage][i] : 0};
    h = material.elasticity == Elasticity::fluid
            ? diagonal(splat(particles.real[column::displacement_gradient][i]))
            : particles.matrix(column::displacement_gradient, i);
  }

  __device__ __forceinline__ void store(const mpm::ParticleView<DeviceExecutor>& particles, std::uint32_t i,
                                        const Material& material) const {
    namespace column = mpm::column;
    const StateUse use = state_use(material);
    if (material.elasticity == Elasticity::fluid) {
      PLIANT_UNROLL
      for (int k = 0; k < 9; k += 4) particles.real[column::displacement_gradient + k].store(i, h.x.x);
    } else {
      particles.store(column::displacement_gradient, i, h);
    }
    if (use.strain) particles.real[column::plastic_strain].store(i, state.strain);
    if (use.volume) particles.real[column::plastic_volume].store(i, state.volume);
    if (use.damage) particles.real[column::damage].store(i, state.damage);
  }
};

/// What a block's threads all need to know, read from global memory once.
struct BinSetting {
  const mpm::Bin& bin;
  const mpm::Group& group;
  const mpm::Clock& clock;
  const std::uint64_t& near;  ///< from mpm::colliders_near
};

/// A particle between its move and its material.
struct Moved {
  bool was_kept = false, is_kept = false;
  Vec3i position{};
  Vec3f velocity{};
  std::uint32_t sides = 0;
};

__device__ __forceinline__ float weight_of(const MpmView& view, const BinSetting& setting, std::uint32_t i) {
  return setting.group.role == mpm::Role::particle ? 1 : view.particles.weight[i];
}

/// Gathers a particle's motion, moves it and lets it meet colliders. Its velocity gradient goes to
/// `gradients`.
template <int Layers>
__device__ __forceinline__ Moved move_particle(const MpmView& view, const BinSetting& setting,
                                               const VelocityTile<Layers>& velocities, std::uint32_t i,
                                               Gradients& gradients) {
  const mpm::Constants& constants = view.control.constants;
  const mpm::Clock& clock = setting.clock;
  const auto& particles = view.particles;
  Vec3i position = particles.position_of(i);
  // A particle that has left stays where it is, and so stays outside until binning removes it.
  if (constants.removes && !is_kept(view.control.kill_volumes, setting.bin, position)) return {};

  mpm::PointMotion motion =
      clock.gather ? gather<Layers>(constants, velocities, position, Layers > 1 ? particles.sides[i] : 0)
                   : mpm::PointMotion{particles.vector(mpm::column::velocity, i),
                                      particles.matrix(mpm::column::velocity_gradient, i)};
  PLIANT_UNROLL
  for (int k = 0; k < 9; ++k)
    gradients.store(k * transfer_threads + int(threadIdx.x), motion.gradient(k % 3, k / 3));

  const mpm::BinContact<(Layers > 1), DeviceExecutor> contact(view, clock, blockIdx.x, setting.bin,
                                                              setting.group, setting.near);
  if (clock.gather) {
    if (!clock.scatter) {
      particles.store(mpm::column::velocity, i, motion.velocity);
      particles.store(mpm::column::velocity_gradient, i, motion.gradient);
    }
    const ObstaclePose* grip = holding_grip(view.control, setting.group, clock);
    Vec3f move =
        cells_per_speed(constants, clock) *
        (grip != nullptr ? held_velocity(*grip, setting.bin, cast<float>(position)) : motion.velocity);
    if (grip == nullptr && setting.near != 0) move = contact.guard(position, move);
    move = float(mpm::position_unit) * move;
    position = position + Vec3i{__float2int_rn(move.x), __float2int_rn(move.y), __float2int_rn(move.z)};
    if (constants.removes && !is_kept(view.control.kill_volumes, setting.bin, position))
      return {true, false, position};
  }
  const std::uint32_t sides =
      clock.scatter && setting.near != 0
          ? contact.touch(position, setting.group.relative_mass * weight_of(view, setting, i),
                          motion.velocity)
          : 0;
  if (Layers > 1) particles.sides.store(i, sides);
  return {true, true, position, motion.velocity, sides};
}

__device__ __forceinline__ Mat3f own_gradient(const Gradients& gradients) {
  Mat3f gradient;
  PLIANT_UNROLL
  for (int k = 0; k < 9; ++k) gradient(k % 3, k / 3) = gradients[k * transfer_threads + int(threadIdx.x)];
  return gradient;
}

__device__ __forceinline__ Share share_of(const MpmView& view, const BinSetting& setting, std::uint32_t i,
                                          const Moved& moved, const Mat3f& gradient,
                                          const Sym3<float>& stress) {
  const auto& kick = view.particles.kick;
  const Vec3f velocity = setting.group.role == mpm::Role::vertex
                             ? moved.velocity + Vec3f{kick[0][i], kick[1][i], kick[2][i]}
                             : moved.velocity;
  const Vec3f fraction = mpm::fraction_of(moved.position);
  return {mpm::tile_index(mpm::first_node(moved.position)), moved.sides, weight_of(view, setting, i),
          fraction,
          make_deposit(view.control.constants, setting.group.material, float(setting.clock.step), fraction,
                       velocity, gradient, stress)};
}

/// The least number of resident blocks sets the budget of registers. Left to itself, ptxas would rather
/// spill. Six blocks are a third of the warps of sm_80 and sm_90, and leave each thread 80 registers.
template <int Layers>
__global__ void __launch_bounds__(transfer_threads, Layers > 1 ? 2 : 6)
    transfer_kernel(const __grid_constant__ MpmView view) {
  __shared__ VelocityTile<Layers> velocities;
  __shared__ FixedTile<Layers> fixed;
  __shared__ SharedArray<float, transfer_warps> warp_bounds;
  __shared__ SharedArray<int, 1> fastest;  // the bits of a signal speed, which sort as it does
  __shared__ Gradients gradients;
  __shared__ SharedArray<mpm::Bin, 1> bin;
  __shared__ SharedArray<mpm::Group, 1> group;
  __shared__ SharedArray<mpm::Clock, 1> clock;
  __shared__ SharedArray<std::uint64_t, 1> near;

  // A warp each, as one thread would need more registers for all four than any particle does.
  if (threadIdx.x == 0) fastest.store(0, 0);
  if (threadIdx.x == 0) bin.store(0, view.grid.bins[blockIdx.x]);
  if (threadIdx.x == warp_lanes) group.store(0, view.control.groups[view.grid.bins[blockIdx.x].group]);
  if (threadIdx.x == 2 * warp_lanes) clock.store(0, view.control.clock[0]);
  if (threadIdx.x == 3 * warp_lanes)
    near.store(0, colliders_near(view.control, view.control.clock[0], view.grid.bins[blockIdx.x]));
  __syncthreads();
  const BinSetting setting{bin.at(0), group.at(0), clock.at(0), near.at(0)};
  if (setting.bin.place != view.place || (!setting.clock.gather && !setting.clock.scatter)) return;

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
  for (std::uint32_t done = 0; done < setting.bin.end - setting.bin.begin; done += transfer_threads) {
    // What a phase does not need waits in shared memory. The fences keep the compiler from holding it in
    // registers as well, and likewise the address of each column from its load to its store.
    const auto own = [&] { return setting.bin.begin + done + threadIdx.x; };
    if constexpr (Layers == 1) swap_totals(fixed, totals, true);
    const Moved moved = own() < setting.bin.end
                            ? move_particle<Layers>(view, setting, velocities, own(), gradients)
                            : Moved{};
    __syncwarp();
    if (moved.was_kept && setting.clock.gather) view.particles.store_position(own(), moved.position);

    const Material& material = setting.group.material;
    const auto step = [&] { return setting.clock.gather ? setting.clock.gather_step : 0; };
    const auto has_material = [&] { return moved.is_kept && setting.group.role != mpm::Role::vertex; };
    Strained strained;
    Response<float> response{};
    float signal = 0;
    if (has_material()) {
      strained.load(view.particles, own(), material);
      response = update_point(material, step(), own_gradient(gradients), strained.h, strained.state);
      signal = signal_speed(view.control.constants, response, moved.velocity, strained.h);
    }
    signal = warp_reduce(signal, Maximum{});
    if (threadIdx.x % warp_lanes == 0) fastest.atomic_max(0, __float_as_int(signal));
    __syncwarp();
    if (has_material() && step() != 0) strained.store(view.particles, own(), material);
    if constexpr (Layers == 1) swap_totals(fixed, totals, false);
    if (!setting.clock.scatter) continue;

    const Share share = moved.is_kept
                            ? share_of(view, setting, own(), moved, own_gradient(gradients), response.stress)
                            : Share{};
    add_pass<Layers>(share, fixed, warp_bounds, totals);
    // With two layers, there are too few registers to keep the totals through a pass.
    if (Layers > 1) write_totals<Layers>(view, setting.group.relative_mass, done > 0, totals);
  }

  __syncthreads();
  if (threadIdx.x == 0)
    view.control.peaks.atomic_max(mpm::signal_peak,
                                  mpm::make_peak(__int_as_float(fastest[0]), setting.bin.group));
  if (Layers == 1 && setting.clock.scatter)
    write_totals<Layers>(view, setting.group.relative_mass, false, totals);
}

}  // namespace pliant::PLIANT_CUDA_TARGET
