#pragma once

// Builds the sparse grid under freshly binned particles, by one more stable sort.

#include "solvers/mpm/binning.hpp"

namespace pliant::mpm {

/// What the grid must hold besides velocities.
struct GridNeeds {
  int layers;
  std::size_t gap_slots;  ///< none without colliders
  bool credits;
  bool pins;
  bool last_velocities;
};

/// A block's index, or -1. Blocks are in the order of their keys, in any code that covers them.
template <class Blocks>
PLIANT_INLINE std::int32_t find_block(const Blocks& blocks, const BlockCode& code, const Vec3i& coordinate) {
  const std::uint64_t key = code.pack(coordinate);
  const std::size_t i =
      count_leading(blocks.size(), [&](std::size_t k) { return code.pack(blocks[k].coordinate) < key; });
  return i < blocks.size() && code.pack(blocks[i].coordinate) == key ? std::int32_t(i) : -1;
}

/// Makes a block wherever a tile reaches, and links the two both ways.
template <class Executor>
void make_blocks(Executor& executor, const BlockCode& code, Grid<Executor>& grid,
                 Scratch<Executor>& scratch) {
  const auto bins = grid.bins.span();
  const std::size_t source_count = bins.size() * tile_blocks;
  SortSpans<Executor> pairs = scratch.sort_spans(grid, source_count);
  const SortSpans<Executor> unsorted = pairs;
  executor.for_each(source_count, [=] PLIANT_LAMBDA(std::size_t i) {
    unsorted.keys.store(i, code.pack(bins[i / tile_blocks].block + octant_of(std::uint32_t(i))));
    unsorted.values.store(i, std::uint32_t(i));
  });
  executor.sort_by_key(pairs, code.width());

  const SortSpans<Executor> sorted = pairs;
  const auto runs = sorted.spare_values;
  std::swap(grid.blocks, scratch.old_blocks);
  grid.blocks.reset(find_runs(executor, sorted.keys, 0, runs, scratch.starts));
  grid.sources.reset(source_count);
  grid.source_block.reset(source_count);

  const auto starts = scratch.starts.span();
  const GridView<Executor> view = grid.view();
  executor.for_each(source_count, [=] PLIANT_LAMBDA(std::size_t i) {
    view.sources.store(i, sorted.values[i]);
    view.source_block.store(sorted.values[i], runs[i] - 1);
  });
  executor.for_each(view.blocks.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    view.blocks.store(i, Block{code.unpack(sorted.keys[starts[i]]), starts[i],
                               i + 1 < view.blocks.size() ? starts[i + 1] : std::uint32_t(source_count)});
  });
}

/// Moves what the nodes remember from the blocks before `make_blocks` to those after.
template <class T, class Executor, class Buffer>
void carry_over(Executor& executor, const BlockCode& code, Grid<Executor>& grid, Scratch<Executor>& scratch,
                Buffer& kept, Buffer& spare) {
  std::swap(kept, spare);
  kept.reset(grid.velocities.size());
  const auto blocks = grid.blocks.span(), old_blocks = scratch.old_blocks.span();
  const auto values = kept.span(), old_values = spare.span();
  executor.for_each(values.size() / block_nodes, [=] PLIANT_LAMBDA(std::size_t i) {
    const std::int32_t old = find_block(old_blocks, code, blocks[i % blocks.size()].coordinate);
    const std::size_t from = (i / blocks.size() * old_blocks.size() + std::size_t(old)) * block_nodes;
    for (int node = 0; node < block_nodes; ++node)
      values.store(i * block_nodes + node, old >= 0 ? old_values[from + node] : T{});
  });
}

template <class Executor>
void link_neighbours(Executor& executor, const BlockCode& code, Grid<Executor>& grid,
                     Scratch<Executor>& scratch) {
  grid.neighbours.reset(27 * grid.blocks.size());
  const auto blocks = grid.blocks.span();
  const auto neighbours = grid.neighbours.span();
  const auto keys = scratch.sort_spans(grid, blocks.size()).keys;
  executor.for_each(keys.size(),
                    [=] PLIANT_LAMBDA(std::size_t i) { keys.store(i, code.pack(blocks[i].coordinate)); });
  // The three blocks of a row along z follow each other, so one search finds them all.
  executor.for_each(9 * blocks.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    const std::uint64_t first =
        code.pack(blocks[row / 9].coordinate + node_of_stencil(3 * int(row % 9)) - splat(1));
    std::size_t i = count_leading(blocks.size(), [&](std::size_t k) { return keys[k] < first; });
    for (std::size_t z = 0; z < 3; ++z) {
      const bool found = i < blocks.size() && keys[i] == first + z;
      neighbours.store(3 * row + z, found ? std::int32_t(i++) : -1);
    }
  });
}

template <class Executor>
void build_grid(Executor& executor, const BlockCode& code, const GridNeeds& needs, Grid<Executor>& grid,
                Scratch<Executor>& scratch) {
  make_blocks(executor, code, grid, scratch);
  const std::size_t nodes = grid.blocks.size() * block_nodes;
  grid.velocities.reset(needs.layers * nodes);
  grid.sightings.reset(needs.layers > 1 ? nodes : 0);
  grid.gaps.reset(needs.gap_slots * nodes);
  grid.pins.reset(needs.pins ? nodes : 0);
  fill(executor, grid.pins.span(), -1);
  if (needs.gap_slots > 0) link_neighbours(executor, code, grid, scratch);
  if (needs.credits) carry_over<float>(executor, code, grid, scratch, grid.credits, scratch.old_credits);
  if (needs.last_velocities)
    carry_over<Node>(executor, code, grid, scratch, grid.last_velocities, scratch.old_velocities);
}

}  // namespace pliant::mpm
