#pragma once

// A bin's tile while one thread adds to it. A file that includes this is compiled once per instruction set.
//
// A stencil takes three nodes from each of nine rows. So that those three are always within one aligned cache
// line, each row of eight is held as three overlapping windows of four: nodes 0 to 3, 2 to 5 and 4 to 7. A
// particle then costs nine wide additions in place of 27 narrow ones, none of which straddles another.

#include <cstring>

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

inline constexpr int tile_rows = mpm::tile_width * mpm::tile_width;
inline constexpr int line_floats = 4 * mpm::block_width;

/// Calls work(index) on each set bit.
template <class Work>
PLIANT_INLINE void for_bits(std::uint64_t bits, const Work& work) {
  for (; bits != 0; bits &= bits - 1) work(__builtin_ctzll(bits));
}

/// It is empty between bins, and clears only what was used.
class OpenTile {
 public:
  static constexpr int windows = 3, slots = windows * tile_rows;
  static constexpr int layer_floats = slots * line_floats;

  explicit OpenTile(int layers) {
    std::memset(sums_, 0, layers * layer_floats * sizeof(float));
    std::memset(begun_, 0, sizeof(begun_));
  }

  /// Of a stencil with this first node: its window and first row.
  static Ints slot_of(const Vec3<Ints>& node) { return ((node.z >> 1) << 6) + (node.x << 3) + node.y; }

  /// The first window of a stencil that is about to be added. Its next rows are `tile_width` lines apart in
  /// x, and one in y.
  float* open(int slot, int layer = 0) {
    begun_[layer][slot] = 0xff;
    return sums_ + layer * layer_floats + slot * line_floats;
  }

  /// Moves the sums to the lines of a layer of a tile, and returns those lines. With `whole` it writes the
  /// empty ones too.
  TileLines close(int layer, float* tile, bool whole) {
    std::uint64_t used[windows];
    for (int window = 0; window < windows; ++window) {
      std::uint64_t rows = top_bits(&begun_[layer][window * tile_rows]);
      rows |= rows << 1 | rows << 2;
      used[window] = rows | rows << mpm::tile_width | rows << 2 * mpm::tile_width;
    }
    std::memset(begun_[layer], 0, slots);
    float* const low = sums_ + layer * layer_floats;
    float* const middle = low + tile_rows * line_floats;
    float* const high = middle + tile_rows * line_floats;
    const TileLines lines{{used[0] | used[1], used[1] | used[2]}};
    constexpr int pair = line_floats / 2;
    for_bits(whole ? ~std::uint64_t(0) : lines.rows[0], [&](int row) {
      const int from = row * line_floats;
      store_pair(tile + 2 * from, take_pair(low + from));
      store_pair(tile + 2 * from + pair, take_pair(low + from + pair) + take_pair(middle + from));
    });
    for_bits(whole ? ~std::uint64_t(0) : lines.rows[1], [&](int row) {
      const int from = row * line_floats;
      store_pair(tile + 2 * from + 2 * pair, take_pair(high + from) + take_pair(middle + from + pair));
      store_pair(tile + 2 * from + 3 * pair, take_pair(high + from + pair));
    });
    return lines;
  }

 private:
  static NodePair take_pair(float* from) {
    const NodePair value = load_pair(from);
    store_pair(from, NodePair{});
    return value;
  }

  alignas(64) float sums_[2 * layer_floats];
  alignas(64) std::uint8_t begun_[2][slots];
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
