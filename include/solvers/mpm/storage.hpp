#pragma once

#include <array>
#include <vector>

#include "solvers/buffers.hpp"
#include "solvers/mpm/layout.hpp"

namespace pliant::mpm {

/// Owns what ParticleView shows.
template <class Executor>
struct Particles {
  std::size_t count = 0;  ///< the buffers may be longer, once particles have been removed
  std::array<BufferOf<Executor, std::int32_t>, 3> position;
  std::array<BufferOf<Executor, float>, column::count> real;
  BufferOf<Executor, std::int32_t> id;
  BufferOf<Executor, std::uint32_t> bin, sides;
  BufferOf<Executor, float> weight;
  std::array<BufferOf<Executor, float>, 3> kick;

  ParticleView<Executor> view() {
    ParticleView<Executor> result;
    for (int axis = 0; axis < 3; ++axis) result.position[axis] = position[axis].span().subspan(0, count);
    for (int index = 0; index < column::count; ++index)
      result.real[index] = real[index].span().subspan(0, count);
    result.id = id.span().subspan(0, count);
    result.bin = bin.span().subspan(0, count);
    result.sides = sides.span();
    result.weight = weight.span();
    for (int axis = 0; axis < 3; ++axis) result.kick[axis] = kick[axis].span();
    return result;
  }
};

/// Owns what GridView shows.
template <class Executor>
struct Grid {
  BufferOf<Executor, Bin> bins;
  BufferOf<Executor, Node> tiles;
  BufferOf<Executor, std::uint32_t> source_block;
  BufferOf<Executor, Block> blocks;
  BufferOf<Executor, std::uint32_t> sources;
  BufferOf<Executor, Node> velocities;
  BufferOf<Executor, std::int32_t> pins;
  BufferOf<Executor, float> credits;
  BufferOf<Executor, std::int32_t> neighbours;
  BufferOf<Executor, std::uint32_t> gaps;
  BufferOf<Executor, Sighting> sightings;
  BufferOf<Executor, Node> last_velocities;

  GridView<Executor> view() {
    return {bins.span(),       tiles.span(),      source_block.span(), blocks.span(),
            sources.span(),    velocities.span(), pins.span(),         credits.span(),
            neighbours.span(), gaps.span(),       sightings.span(),    last_velocities.span()};
  }
};

/// Room for sorting and for moving columns. Tiles hold nothing between batches, so the keys borrow theirs.
template <class Executor>
struct Scratch {
  BufferOf<Executor, std::uint32_t> values, spare_values, starts;
  BufferOf<Executor, float> real;
  BufferOf<Executor, std::int32_t> whole;
  BufferOf<Executor, Block> old_blocks;
  BufferOf<Executor, float> old_credits;
  BufferOf<Executor, Node> old_velocities;

  SortSpans<Executor> sort_spans(Grid<Executor>& grid, std::size_t count) {
    static_assert(sizeof(Node) == 2 * sizeof(std::uint64_t));
    grid.tiles.reset(count);
    values.reset(count);
    spare_values.reset(count);
    const auto keys = grid.tiles.span().template as<std::uint64_t>();
    return {keys.subspan(0, count), keys.subspan(count, count), values.span(), spare_values.span()};
  }
};

/// The device memory for a scene of compact bodies, per particle: 29 columns, 5 of scratch, and tiles and
/// grid for 8 particles a cell with some blocks part full.
inline constexpr double bytes_per_particle = 4 * (29 + 5);
inline constexpr double bytes_per_cell = 1.5 * sizeof(Node) * (tile_nodes + block_nodes) / block_nodes;

}  // namespace pliant::mpm
