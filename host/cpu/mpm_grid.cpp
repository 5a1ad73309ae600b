// The grid update on the CPU, one block at a time.

#include "cpu/mpm_grid.hpp"

#include "cpu/mpm_block_contact.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {
namespace {

/// What stands in for a line that is not in use.
alignas(64) constexpr float no_line[line_floats] = {};

/// The lines of an octant that are in use, as bits of the tile's rows from its corner on.
std::uint64_t rows_of(const GridView<Executor>& grid, const TileLines* lines, std::uint32_t source,
                      int layer) {
  const Vec3i octant = octant_of(source);
  const TileLines& all = lines[source / tile_blocks * grid.layers() + layer];
  return all.rows[octant.z] >> block_width * (octant.x * tile_width + octant.y) & 0x0f0f0f0f;
}

void prefetch_tiles(const GridView<Executor>& grid, const TileLines* lines, const Block& block) {
  for (std::uint32_t entry = block.begin; entry < block.end; ++entry) {
    const Node* corner = &grid.tiles[source_node(grid.sources[entry], {0, 0, 0})];
    for_bits(rows_of(grid, lines, grid.sources[entry], 0),
             [corner](int row) { __builtin_prefetch(corner + row * tile_width, 0, 2); });
  }
}

/// Returns whether any tile reaches the block.
bool sum_tiles(const GridView<Executor>& grid, const TileLines* lines, const Block& block, int layer,
               Node* nodes) {
  constexpr int parts = line_floats / width;
  Floats sums[block_rows * parts];
  PLIANT_UNROLL
  for (Floats& sum : sums) sum = Floats(0);
  bool is_reached = false;
  for (std::uint32_t entry = block.begin; entry < block.end; ++entry) {
    const std::uint32_t source = grid.sources[entry];
    const std::uint64_t rows = rows_of(grid, lines, source, layer);
    if (rows == 0) continue;
    is_reached = true;
    const Node* corner = &grid.tiles[layer * grid.tile_layer_size() + source_node(source, {0, 0, 0})];
    PLIANT_UNROLL
    for (int k = 0; k < block_rows; ++k) {
      const int row = k / block_width * tile_width + k % block_width;
      // A choice of address needs no branch, so the reads of all rows can miss the cache at once.
      const float* from = either((rows >> row & 1) != 0, &corner[row * tile_width].x, no_line);
      PLIANT_UNROLL
      for (int part = 0; part < parts; ++part)
        sums[k * parts + part] += Floats::load_aligned(from + part * width);
    }
  }
  PLIANT_UNROLL
  for (int k = 0; k < block_rows * parts; ++k) sums[k].store_aligned(&nodes->x + k * width);
  return is_reached;
}

/// Calls work(momentum or velocity, mass) on the block's nodes a SIMD batch at a time, in no special order,
/// and keeps its changes if `Changes`.
template <bool Changes, class Work>
void for_batches(Node* nodes, const Work& work) {
  for (int i = 0; i < block_nodes; i += width) {
    float* at = &nodes[i].x;
    Vec3<Floats> v{Floats::load_aligned(at), Floats::load_aligned(at + width),
                   Floats::load_aligned(at + 2 * width)};
    Floats mass = Floats::load_aligned(at + 3 * width);
    transpose(v.x, v.y, v.z, mass);
    work(v, mass);
    if (!Changes) continue;
    transpose(v.x, v.y, v.z, mass);
    v.x.store_aligned(at);
    v.y.store_aligned(at + width);
    v.z.store_aligned(at + 2 * width);
    mass.store_aligned(at + 3 * width);
  }
}

}  // namespace

__attribute__((flatten)) void collect_blocks(const MpmView& view, const TileNotes& notes, std::size_t begin,
                                             std::size_t end) {
  const FlushDenormals flush;
  for (std::size_t index = begin; index < end; ++index) {
    for (int layer = 0; layer < view.grid.layers(); ++layer) {
      sum_tiles(view.grid, notes.lines, view.grid.blocks[index], layer,
                view.grid.velocities.data() + layer * view.grid.node_count() + index * block_nodes);
    }
  }
}

__attribute__((flatten, noinline)) void ReadyBlocks::update() {
  const MpmView& view = view_;
  const TileLines* lines = lines_;
  const FlushDenormals flush;
  const Constants constants = view.control.constants;
  const Clock clock = view.control.clock[0];
  Floats speed(0);
  for (int k = 0; k < count_; ++k) {
    const std::size_t index = blocks_[k];
    for (int layer = 0; layer < view.grid.layers(); ++layer) {
      Node* nodes = view.grid.velocities.data() + layer * view.grid.node_count() + index * block_nodes;
      Floats own(0);
      std::uint64_t massive = 0;
      if (sum_tiles(view.grid, lines, view.grid.blocks[index], layer, nodes)) {
        int done = 0;
        for_batches<true>(nodes, [&](Vec3<Floats>& v, Floats& mass) {
          v = free_velocity(constants, clock, v, mass);
          own = max(own, speed_squared(v));
          massive |= std::uint64_t(lanes_up_to(Floats(0x1p-126f), in_quad_order(mass))) << done;
          done += width;
        });
      }
      if (layer == 0 && k + 1 < count_) prefetch_tiles(view.grid, lines, view.grid.blocks[blocks_[k + 1]]);
      if (BlockContact(view, index, layer, nodes, massive).meet_obstacles()) {
        own = Floats(0);
        for_batches<false>(nodes, [&](Vec3<Floats>& v, Floats&) { own = max(own, speed_squared(v)); });
      }
      speed = max(speed, own);
    }
    for (int i = 0; view.grid.pins.size() > 0 && i < block_nodes; ++i)
      view.grid.pins.store(index * block_nodes + i, -1);
  }
  view.control.peaks.atomic_max(node_speed_peak, make_peak(largest_lane(sqrt(speed)), 0));
  count_ = 0;
}

__attribute__((flatten)) void update_blocks(const MpmView& view, const TileNotes& notes, std::size_t begin,
                                            std::size_t end) {
  ReadyBlocks ready(view, notes.lines);
  for (std::size_t index = begin; index < end; ++index) {
    const std::uint32_t sources = view.grid.blocks[index].end - view.grid.blocks[index].begin;
    const bool is_done = notes.written != nullptr && sources > 0 && notes.written[index] == sources;
    if (notes.written != nullptr) notes.written[index] = 0;
    if (!is_done) ready.add(index);
  }
  ready.update();
}

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
