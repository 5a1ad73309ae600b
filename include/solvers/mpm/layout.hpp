#pragma once

// How particles and the sparse grid lie in device memory.
//
// Node (i, j, k) is at (i, j, k) × cell_size. Nodes come in blocks of 4³. The particles of one group whose
// stencils begin in one 4³ patch of cells form a bin, and a bin reads and writes a tile of 8³ nodes: its own
// block and the seven above it. A stencil is three nodes wide, so it may begin at nodes 0 to 5 of the tile.
// Binning puts it at 1 to 4, which leaves a particle a cell of travel each way before the next binning.

// Near a thin collider a node can be reached from both sides. A scene with such a collider has two layers of
// tiles and of nodes: layer 1 takes what comes to a node from beyond the collider.

#include <cstdint>

#include "physics/material.hpp"
#include "physics/primitive.hpp"
#include "solvers/executor.hpp"

namespace pliant::mpm {

inline constexpr int block_width = 4;
inline constexpr int block_nodes = 64;
inline constexpr int tile_width = 8;
inline constexpr int tile_nodes = 512;
inline constexpr int tile_blocks = 8;
inline constexpr float travel_margin = 0.99f;  ///< cells

// A position is x / cell_size - 0.5, counted from the first node of the bin's tile, in fixed point. Its whole
// part is the first node of the stencil. It is equally exact everywhere, rebinning does not round it, and it
// takes in the tiny steps of a stiff material, which a float would drop.
inline constexpr int position_bits = 27;
inline constexpr std::int32_t position_unit = 1 << position_bits;
inline constexpr float longest_move = 4;  ///< cells in one step; with more, a position could overflow

/// Momentum and mass in a tile, velocity on the grid. Masses are relative to the heaviest particle.
struct alignas(16) Node {
  float x, y, z, mass;
};

/// The particles of a Lagrangian body differ in mass. Its vertices have no material: elements push them.
enum class Role : std::int32_t { particle, vertex, debris };

/// The particles of one body that are free, or that one grip holds.
struct Group {
  Material material;
  float relative_mass;
  float touch_radius;  ///< cells
  std::int32_t body;
  std::int32_t grip;  ///< an index into the obstacles, or -1
  Role role;
};

/// Where ranks share a run: whether another needs a bin's tile, or the bin is another's and has no particles.
enum class Place : std::uint8_t { inner, border, ghost };

struct Bin {
  Vec3i block;
  std::uint32_t group;
  std::uint32_t begin, end;  ///< particles
  Vec3i keep_min, keep_max;  ///< the model's box, as positions in this bin
  bool near_kill_volume;
  Place place;
};

/// A block of nodes, and its entries in `GridView::sources`.
struct Block {
  Vec3i coordinate;
  std::uint32_t begin, end;
};

/// A node's nearest thin collider.
struct alignas(16) Sighting {
  Vec3f normal;
  float distance;
  Vec3f velocity;
  std::int32_t collider;  ///< -1 if none is within `sighting_reach`
};

/// Where each quantity begins among a particle's float columns: the velocity, then `state_arrays` in order.
namespace column {
inline constexpr int velocity = 0;
inline constexpr int velocity_gradient = 3;
inline constexpr int displacement_gradient = 12;
inline constexpr int plastic_strain = 21;
inline constexpr int plastic_volume = 22;
inline constexpr int damage = 23;
inline constexpr int count = 24;
}  // namespace column

/// One array per number, so that neighbouring lanes touch neighbouring memory and a kernel moves only the
/// columns that it needs. The velocity and its gradient are cold: they are written by the last step of a
/// batch and read by the first of the next, and live only in registers in between.
template <class Executor>
struct ParticleView {
  SpanOf<Executor, std::int32_t> position[3];
  SpanOf<Executor, float> real[column::count];
  SpanOf<Executor, std::int32_t> id;
  SpanOf<Executor, std::uint32_t> bin;
  /// With two layers: a bit for each node of the stencil that is in layer 1. It lasts from scatter to gather.
  SpanOf<Executor, std::uint32_t> sides;
  /// Empty without meshes: a particle's share of its group's mass, and what a vertex's elements add to its
  /// velocity in the step.
  SpanOf<Executor, float> weight, kick[3];

  PLIANT_INLINE Vec3i position_of(std::size_t i) const {
    return {position[0][i], position[1][i], position[2][i]};
  }

  PLIANT_INLINE Vec3f vector(int first, std::size_t i) const {
    return {real[first][i], real[first + 1][i], real[first + 2][i]};
  }

  PLIANT_INLINE Mat3f matrix(int first, std::size_t i) const {
    return transpose(Mat3f{vector(first, i), vector(first + 3, i), vector(first + 6, i)});
  }

  PLIANT_INLINE PlasticState<float> plastic_state(std::size_t i) const {
    return {real[column::plastic_strain][i], real[column::plastic_volume][i], real[column::damage][i]};
  }

  PLIANT_INLINE void store_position(std::size_t i, const Vec3i& value) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) position[axis].store(i, value[axis]);
  }

  PLIANT_INLINE void store(int first, std::size_t i, const Vec3f& value) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) real[first + axis].store(i, value[axis]);
  }

  PLIANT_INLINE void store(int first, std::size_t i, const Mat3f& value) const {
    const Mat3f rows = transpose(value);
    store(first, i, rows.x);
    store(first + 3, i, rows.y);
    store(first + 6, i, rows.z);
  }
};

/// A source is bin × 8 + octant: one eighth of one tile, which covers exactly one block.
template <class Executor>
struct GridView {
  SpanOf<Executor, Bin> bins;
  SpanOf<Executor, Node> tiles;                  ///< 512 per bin and layer; written by the transfer
  SpanOf<Executor, std::uint32_t> source_block;  ///< per source, the block that it covers
  SpanOf<Executor, Block> blocks;
  SpanOf<Executor, std::uint32_t> sources;  ///< by block, in a fixed order, which makes their sum repeatable
  SpanOf<Executor, Node> velocities;        ///< 64 per block and layer; written by the grid update
  SpanOf<Executor, std::int32_t> pins;  ///< per node, the obstacle that holds it or -1; empty without grips
  SpanOf<Executor, float>
      credits;  ///< as `velocities`: unspent friction as relative momentum; empty without friction
  SpanOf<Executor, std::int32_t>
      neighbours;                          ///< 27 per block, -1 where there is none; empty without colliders
  SpanOf<Executor, std::uint32_t> gaps;    ///< per collider and node; written by the transfer
  SpanOf<Executor, Sighting> sightings;    ///< per node; empty without thin colliders
  SpanOf<Executor, Node> last_velocities;  ///< of the last implicit step; empty for explicit ones

  PLIANT_INLINE std::size_t node_count() const { return blocks.size() * block_nodes; }
  PLIANT_INLINE std::size_t tile_layer_size() const { return bins.size() * tile_nodes; }
  PLIANT_INLINE int layers() const { return sightings.size() > 0 ? 2 : 1; }
};

PLIANT_INLINE int tile_index(const Vec3i& node) {
  return (node.x * tile_width + node.y) * tile_width + node.z;
}

PLIANT_INLINE Vec3i node_of_block(int index) { return {index >> 4, (index >> 2) & 3, index & 3}; }

/// The index within its block of a node counted from any block.
PLIANT_INLINE int block_index(const Vec3i& node) {
  return ((node.x & 3) * 4 + (node.y & 3)) * 4 + (node.z & 3);
}

PLIANT_INLINE Vec3i node_of_stencil(int index) { return {index / 9, index / 3 % 3, index % 3}; }

PLIANT_INLINE int stencil_index(const Vec3i& node) { return (node.x * 3 + node.y) * 3 + node.z; }

PLIANT_INLINE Vec3i node_of_tile(int index) { return {index >> 6, (index >> 3) & 7, index & 7}; }

PLIANT_INLINE Vec3i octant_of(std::uint32_t source) {
  return {int(source >> 2) & 1, int(source >> 1) & 1, int(source) & 1};
}

/// Where in `tiles` a source keeps a node of its block.
PLIANT_INLINE std::size_t source_node(std::uint32_t source, const Vec3i& node) {
  return std::size_t(source / tile_blocks) * tile_nodes + tile_index(block_width * octant_of(source) + node);
}

/// Where on the grid a node of a bin's tile is.
template <class Executor>
PLIANT_INLINE std::size_t grid_node(const GridView<Executor>& grid, std::size_t bin, const Vec3i& node) {
  const int octant = (node.x >> 2) * 4 + (node.y >> 2) * 2 + (node.z >> 2);
  return std::size_t(grid.source_block[bin * tile_blocks + octant]) * block_nodes + block_index(node);
}

/// Ranks that update the same block get the same result. That of its first source answers for it.
template <class Bins, class Sources>
PLIANT_INLINE bool answers_for(const Bins& bins, const Sources& sources, const Block& block) {
  return block.begin < block.end && bins[sources[block.begin] / tile_blocks].place != Place::ghost;
}

template <class Int>
PLIANT_INLINE Vec3<Int> first_node(const Vec3<Int>& position) {
  return {position.x >> position_bits, position.y >> position_bits, position.z >> position_bits};
}

/// How many blocks from its bin's a particle belongs now.
PLIANT_INLINE Vec3i block_shift(const Vec3i& position) {
  const Vec3i cell = first_node(position) - splat(1);
  return {cell.x >> 2, cell.y >> 2, cell.z >> 2};
}

/// The first node of a block, in cells.
PLIANT_INLINE Vec3d block_origin(const Vec3i& block) { return double(block_width) * cast<double>(block); }

/// A particle's place in the world, in cells.
PLIANT_INLINE Vec3d world_cells(const Vec3i& block, const Vec3i& position) {
  return block_origin(block) + (splat(0.5) + (1.0 / position_unit) * cast<double>(position));
}

template <class Int>
PLIANT_INLINE auto is_in_box(const Bin& bin, const Vec3<Int>& p) {
  return p.x >= Int(bin.keep_min.x) && p.y >= Int(bin.keep_min.y) && p.z >= Int(bin.keep_min.z) &&
         p.x <= Int(bin.keep_max.x) && p.y <= Int(bin.keep_max.y) && p.z <= Int(bin.keep_max.z);
}

/// Whether a particle is inside the model's box and outside its kill volumes, which are given in cells.
template <class Primitives>
PLIANT_INLINE bool is_kept(const Primitives& kill_volumes, const Bin& bin, const Vec3i& position) {
  for (std::size_t i = 0; bin.near_kill_volume && i < kill_volumes.size(); ++i) {
    if (signed_distance(kill_volumes[i], world_cells(bin.block, position)) < 0) return false;
  }
  return is_in_box(bin, position);
}

}  // namespace pliant::mpm
