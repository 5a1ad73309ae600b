#pragma once

// Puts points on the device, after those that are there.

#include <cmath>
#include <span>

#include "solvers/mpm/binning.hpp"
#include "solvers/mpm/tables.hpp"

namespace pliant::mpm {

/// New points of one body, with ids that count up from `first_id`.
struct Arrival {
  std::size_t body;
  std::size_t first_id;
  std::span<const Vec3d> positions;
  bool is_debris = false;  ///< then the caller gives them their ids and their state
};

template <class Executor, class Buffer>
void grow(Executor& executor, Buffer& column, Buffer& spare, std::size_t kept, std::size_t size) {
  spare.reset(size);
  const auto from = column.span(), to = spare.span();
  executor.for_each(kept, [=] PLIANT_LAMBDA(std::size_t i) { to.store(i, from[i]); });
  std::swap(column, spare);
}

/// Gives new particles their body's rigid velocity, and no strain.
template <class Executor>
void start_particles(Executor& executor, const ParticleView<Executor>& particles, SpanOf<Executor, Bin> bins,
                     const Model& model, const Arrival& arrival, std::size_t first) {
  const Body& body = model.bodies[arrival.body];
  const Vec3d center = body.center, velocity = body.velocity, w = body.angular_velocity;
  const Mat3d spin{{0, w.z, -w.y}, {-w.z, 0, w.x}, {w.y, -w.x, 0}};
  const double cell_size = model.policy.cell_size;
  const std::size_t first_id = arrival.first_id;
  executor.for_each(arrival.positions.size(), [=] PLIANT_LAMBDA(std::size_t k) {
    const std::size_t i = first + k;
    const Vec3d at = cell_size * world_cells(bins[particles.bin[i]].block, particles.position_of(i));
    particles.store(column::velocity, i, cast<float>(velocity + spin * (at - center)));
    particles.store(column::velocity_gradient, i, cast<float>(spin));
    PLIANT_UNROLL
    for (int index = column::displacement_gradient; index < column::count; ++index)
      particles.real[index].store(i, 0.0f);
    particles.id.store(i, std::int32_t(first_id + k));
  });
}

/// Uploads positions a piece at a time. Each run of them that keeps near one block becomes a bin of its own,
/// which is all that the next binning needs.
template <class Executor>
void upload_positions(Executor& executor, const ParticleView<Executor>& particles, const Model& model,
                      const BinRules& rules, const Arrival& arrival, std::size_t first,
                      std::vector<Bin>& bins) {
  constexpr std::size_t piece = 1 << 16;
  const std::vector<std::int16_t>& grips = model.bodies[arrival.body].grip;
  for (std::size_t done = 0; done < arrival.positions.size(); done += piece) {
    const std::size_t count = min(piece, arrival.positions.size() - done);
    std::array<std::vector<std::int32_t>, 3> positions;
    std::vector<std::uint32_t> bin_of;
    for (std::size_t k = done; k < done + count; ++k) {
      const auto group = std::uint32_t(arrival.is_debris ? model.bodies.size() + arrival.body
                                       : k < grips.size() && grips[k] >= 0 ? rules.first_held_group + grips[k]
                                                                           : arrival.body);
      const Vec3d cells = (1 / model.policy.cell_size) * arrival.positions[k];
      Vec3i block{};
      for (int axis = 0; axis < 3; ++axis) block[axis] = int(std::floor((cells[axis] - 1.5) / block_width));
      if (k == 0 || bins.back().group != group || largest(abs(bins.back().block - block)) > farthest_shift) {
        bins.push_back(make_bin(rules, std::span<Primitive>(), block, group, std::uint32_t(first + k), 0));
        bins.back().near_kill_volume = !model.kill_volumes.empty();
      }
      bins.back().end = std::uint32_t(first + k + 1);
      const Vec3i position =
          clamped_position(block, cells) + (block_width * position_unit) * (block - bins.back().block);
      for (int axis = 0; axis < 3; ++axis) positions[axis].push_back(position[axis]);
      bin_of.push_back(std::uint32_t(bins.size() - 1));
    }
    for (int axis = 0; axis < 3; ++axis)
      executor.upload(particles.position[axis].subspan(first + done, count), positions[axis].data());
    executor.upload(particles.bin.subspan(first + done, count), bin_of.data());
  }
}

/// The particles must be binned again afterwards.
template <class Executor>
void load_particles(Executor& executor, const Model& model, const BinRules& rules,
                    const std::vector<Arrival>& arrivals, Particles<Executor>& particles,
                    Grid<Executor>& grid, Scratch<Executor>& scratch) {
  const std::size_t kept = particles.count;
  for (const Arrival& arrival : arrivals) particles.count += arrival.positions.size();
  for (auto& buffer : particles.position) grow(executor, buffer, scratch.whole, kept, particles.count);
  for (auto& buffer : particles.real) grow(executor, buffer, scratch.real, kept, particles.count);
  grow(executor, particles.id, scratch.whole, kept, particles.count);
  grow(executor, particles.bin, scratch.values, kept, particles.count);

  std::vector<Bin> bins = download_all<Executor, Bin>(executor, grid.bins.span());
  std::size_t first = kept;
  for (const Arrival& arrival : arrivals) {
    upload_positions(executor, particles.view(), model, rules, arrival, first, bins);
    first += arrival.positions.size();
  }
  upload_all(executor, grid.bins, bins);
  first = kept;
  for (const Arrival& arrival : arrivals) {
    if (!arrival.is_debris)
      start_particles(executor, particles.view(), grid.bins.span(), model, arrival, first);
    first += arrival.positions.size();
  }
}

}  // namespace pliant::mpm
