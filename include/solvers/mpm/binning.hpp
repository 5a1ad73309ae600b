#pragma once

// Sorts the particles into bins. The sort is stable, so no order depends on a schedule.

#include <bit>
#include <limits>
#include <utility>

#include "pliant/error.hpp"
#include "solvers/mpm/storage.hpp"

namespace pliant::mpm {

/// Packs a block coordinate into as few bits as the material's present extent needs, which spares the sort
/// most of its passes.
struct BlockCode {
  Vec3i low;
  Vec3i bits;

  PLIANT_INLINE int width() const { return sum(bits); }

  PLIANT_INLINE std::uint64_t pack(const Vec3i& block) const {
    const Vec3i at = block - low;
    return (std::uint64_t(at.x) << bits.y | std::uint64_t(at.y)) << bits.z | std::uint64_t(at.z);
  }

  PLIANT_INLINE Vec3i unpack(std::uint64_t key) const {
    return low +
           Vec3i{field(key >> (bits.y + bits.z), bits.x), field(key >> bits.z, bits.y), field(key, bits.z)};
  }

  static PLIANT_INLINE int field(std::uint64_t key, int count) {
    return int(key & ((std::uint64_t(1) << count) - 1));
  }
};

inline constexpr int cell_bits = 6;
inline constexpr int farthest_block = 1 << 29;
/// How many blocks from its bin's a particle can be when it is binned.
inline constexpr int farthest_shift = 2;

/// What binning needs to know of the model.
struct BinRules {
  std::uint32_t group_count;

  std::uint32_t first_held_group;  ///< held groups come last
  Vec3d keep_min, keep_max;        ///< cells
  std::uint32_t used_columns;  ///< a bit each; the others are zero for every particle, and stay as they are
  bool expects_arrivals;       ///< from other ranks, for which columns keep some room
};

/// A code for every block that the particles can have reached since they were last binned, those that their
/// tiles will cover, and the neighbours of those.
template <class Executor>
BlockCode measure_extent(Executor& executor, Grid<Executor>& grid, Scratch<Executor>& scratch) {
  constexpr int reach = farthest_shift + 2;
  const auto bins = grid.bins.span();
  scratch.whole.reset(bins.size());
  const auto coordinates = scratch.whole.span();
  BlockCode code{};
  for (int axis = 0; axis < 3; ++axis) {
    executor.for_each(bins.size(),
                      [=] PLIANT_LAMBDA(std::size_t i) { coordinates.store(i, bins[i].block[axis]); });
    const int low = executor.reduce(coordinates, std::numeric_limits<int>::max(), Minimum{}) - reach;
    const int high = executor.reduce(coordinates, std::numeric_limits<int>::min(), Maximum{}) + reach;
    if (max(-low, high) > farthest_block)
      throw RunError("material has moved more than 2e9 cells from the origin");
    code.low[axis] = low;
    code.bits[axis] = int(std::bit_width(unsigned(high - low)));
  }
  return code;
}

/// Keys each particle by group, block and cell, and makes its position relative to that block. Particles to
/// be removed get the last key of all.
template <class Executor>
void write_particle_keys(Executor& executor, const ParticleView<Executor>& particles,
                         SpanOf<Executor, Bin> bins, SpanOf<Executor, Primitive> kill_volumes,
                         const BlockCode& code, std::uint32_t group_count, const SortSpans<Executor>& pairs,
                         SpanOf<Executor, std::uint32_t> chosen) {
  const auto keys = pairs.keys;
  const auto values = pairs.values;
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t k) {
    const std::size_t i = chosen.size() > 0 ? chosen[k] : k;
    const Bin& bin = bins[particles.bin[i]];
    const Vec3i position = particles.position_of(i);
    const Vec3i cell = first_node(position) - splat(1), shift = block_shift(position);
    particles.store_position(i, position - (block_width * position_unit) * shift);
    const std::uint64_t place = std::uint64_t(bin.group) << code.width() | code.pack(bin.block + shift);

    keys.store(k, is_kept(kill_volumes, bin, position)
                      ? place << cell_bits | block_index(cell)
                      : std::uint64_t(group_count) << (code.width() + cell_bits));
    values.store(k, std::uint32_t(i));
  });
}

/// Finds the runs of sorted keys that agree above their low bits. Each run's first index goes to `starts`,
/// and each key's run, counted from 1, to `runs`. Returns their number.
template <class Executor>
std::size_t find_runs(Executor& executor, SpanOf<Executor, std::uint64_t> keys, int low_bits,
                      SpanOf<Executor, std::uint32_t> runs, BufferOf<Executor, std::uint32_t>& starts) {
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    runs.store(i, i == 0 || keys[i] >> low_bits != keys[i - 1] >> low_bits ? 1 : 0);
  });
  starts.reset(keys.size());
  const std::size_t count = executor.compact(runs, starts.span());
  executor.inclusive_scan(runs);
  return count;
}

template <class Executor, class Buffer>
void permute(Executor& executor, SpanOf<Executor, std::uint32_t> order, Buffer& column, Buffer& spare,
             std::size_t room) {
  spare.reset(room);
  const auto from = column.span();
  const auto to = spare.span();
  executor.for_each(order.size(), [=] PLIANT_LAMBDA(std::size_t i) { to.store(i, from[order[i]]); });
  std::swap(column, spare);
}

/// A place in the world, in cells, as a position in a block's bins; or the nearest that a position can be.
PLIANT_INLINE Vec3i clamped_position(const Vec3i& block, const Vec3d& cells) {
  const Vec3d exact = double(position_unit) * (cells - block_origin(block) - splat(0.5));
  const Vec3d inside = min(max(exact, splat(-2147483647.0)), splat(2147483647.0));
  return cast<int>(Vec3d{std::floor(inside.x), std::floor(inside.y), std::floor(inside.z)});
}

template <class Primitives>
PLIANT_INLINE Bin make_bin(const BinRules& rules, const Primitives& kill_volumes, const Vec3i& block,
                           std::uint32_t group, std::uint32_t begin, std::uint32_t end) {
  // Half the diagonal of a tile, and the longest move.
  constexpr double reach = 11;
  bool near = false;
  for (std::size_t i = 0; i < kill_volumes.size(); ++i)
    near = near || signed_distance(kill_volumes[i], block_origin(block) + splat(3.5)) < reach;
  return {block,
          group,
          begin,
          end,
          clamped_position(block, rules.keep_min),
          clamped_position(block, rules.keep_max),
          near,
          Place::inner};
}

/// Tells each particle its bin.
template <class Executor>
void label_particles(Executor& executor, Particles<Executor>& particles, Grid<Executor>& grid) {
  particles.bin.reset(particles.count);
  const auto bins = grid.bins.span();
  const auto bin_of = particles.bin.span();
  executor.for_each(bins.size(), [=] PLIANT_LAMBDA(std::size_t bin) {
    for (std::uint32_t i = bins[bin].begin, end = bins[bin].end; i < end; ++i)
      bin_of.store(i, std::uint32_t(bin));
  });
}

/// Sorts the particles and describes their bins. Returns the first held particle. Unless `chosen` is empty,
/// it lists the only particles that count, in the order that they have.
template <class Executor>
std::size_t bin_particles(Executor& executor, const BinRules& rules, SpanOf<Executor, Primitive> kill_volumes,
                          const BlockCode& code, Particles<Executor>& particles, Grid<Executor>& grid,
                          Scratch<Executor>& scratch, SpanOf<Executor, std::uint32_t> chosen) {
  const std::size_t count = chosen.size() > 0 ? chosen.size() : particles.count;
  const int group_shift = code.width() + cell_bits;
  const int key_bits = group_shift + int(std::bit_width(rules.group_count));
  if (key_bits > 64) {
    throw RunError(
        "the material is spread over about a million cells along all three axes at once; "
        "give the scene a [domain], which removes what flies away");
  }
  SortSpans<Executor> pairs = scratch.sort_spans(grid, count);
  write_particle_keys(executor, particles.view(), grid.bins.span(), kill_volumes, code, rules.group_count,
                      pairs, chosen);
  executor.sort_by_key(pairs, key_bits);

  const auto keys = pairs.keys;
  const auto runs = pairs.spare_values;
  const std::size_t run_count = find_runs(executor, keys, cell_bits, runs, scratch.starts);
  const auto starts = scratch.starts.span();

  // The first particle of the held groups, and of those to be removed.
  scratch.whole.reset(2);
  const auto firsts = scratch.whole.span();
  executor.for_each(2, [=] PLIANT_LAMBDA(std::size_t which) {
    const std::uint64_t group = which == 0 ? rules.first_held_group : rules.group_count;
    firsts.store(which, std::int32_t(count_leading(
                            keys.size(), [&](std::size_t i) { return keys[i] >> group_shift < group; })));
  });
  const std::vector<std::int32_t> first = download_all<Executor, std::int32_t>(executor, firsts);
  const auto kept = std::size_t(first[1]);

  grid.bins.reset(run_count - (kept < count ? 1 : 0));
  const auto bins = grid.bins.span();
  executor.for_each(bins.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const std::uint64_t key = keys[starts[i]];
    bins.store(i,
               make_bin(rules, kill_volumes, code.unpack(key >> cell_bits), std::uint32_t(key >> group_shift),
                        starts[i], i + 1 < bins.size() ? starts[i + 1] : std::uint32_t(kept)));
  });

  const auto order = pairs.values.subspan(0, kept);
  const std::size_t room = rules.expects_arrivals ? kept + kept / 32 + 256 : kept;
  for (auto& buffer : particles.position) permute(executor, order, buffer, scratch.whole, room);
  for (int index = 0; index < column::count; ++index) {
    if ((rules.used_columns >> index & 1) != 0)
      permute(executor, order, particles.real[index], scratch.real, room);
  }
  permute(executor, order, particles.id, scratch.whole, room);
  const auto bin_of = particles.bin.span();
  executor.for_each(kept, [=] PLIANT_LAMBDA(std::size_t i) { bin_of.store(i, runs[i] - 1); });
  particles.count = kept;
  return std::size_t(first[0]);
}

}  // namespace pliant::mpm
