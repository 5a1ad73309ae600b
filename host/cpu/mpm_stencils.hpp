#pragma once

// Between one bin's particles and its tile, a SIMD batch at a time. A file that includes this is compiled
// once per instruction set.

#include <cstring>

#include "cpu/mpm_tile.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

using namespace mpm;

inline constexpr int chunk_size = 64;
inline constexpr int chunk_batches = chunk_size / width;

/// The four bits of each number under 16.
alignas(16) inline constexpr float bit_values[16][4] = {
    {0, 0, 0, 0}, {1, 0, 0, 0}, {0, 1, 0, 0}, {1, 1, 0, 0}, {0, 0, 1, 0}, {1, 0, 1, 0},
    {0, 1, 1, 0}, {1, 1, 1, 0}, {0, 0, 0, 1}, {1, 0, 0, 1}, {0, 1, 0, 1}, {1, 1, 0, 1},
    {0, 0, 1, 1}, {1, 0, 1, 1}, {0, 1, 1, 1}, {1, 1, 1, 1}};

/// One SIMD batch of particles on its way through the stages.
struct Batch {
  Vec3<Ints> position;
  Vec3<Floats> fraction;
  Vec3<Floats> velocity;
  Mat3<Floats> gradient;
  Floats mass;  ///< zero for a particle that has left the domain
  // The rest is read one lane at a time.
  alignas(64) std::int32_t first_node[width];
  alignas(64) std::uint32_t sides[width];
  bool two_sided;  ///< whether any of `sides` is set
  alignas(64) float plane_weights[9][width];
  alignas(64) std::int32_t slot[width];
  /// Each as four quad registers: the value at the window's second node, three slopes, and the weights of the
  /// window's nodes.
  alignas(64) float deposit[5][4][width];
};

/// A batch's positions and masses, and one of its vectors, for code that takes one particle at a time.
struct Lanes {
  Lanes(const Batch& batch, const Vec3<Floats>& values) {
    for (int axis = 0; axis < 3; ++axis) {
      batch.position[axis].store_aligned(position[axis]);
      values[axis].store_aligned(vector[axis]);
    }
    batch.mass.store_aligned(mass);
  }

  alignas(64) std::int32_t position[3][width];
  alignas(64) float vector[3][width];
  alignas(64) float mass[width];
};

/// Calls work(its first node in the tile, its place on the grid) on each of the lines.
template <class Work>
PLIANT_INLINE void for_velocity_lines(const GridView<Executor>& grid, std::size_t bin, int layer,
                                      const TileLines& lines, const Work& work) {
  const Node* blocks[tile_blocks];
  PLIANT_UNROLL
  for (std::uint32_t octant = 0; octant < tile_blocks; ++octant) {
    blocks[octant] = grid.velocities.data() + layer * grid.node_count() +
                     grid.source_block[bin * tile_blocks + octant] * std::size_t(block_nodes);
  }
  for (int half = 0; half < 2; ++half) {
    for_bits(lines.rows[half], [&](int row) {
      work(row * tile_width + half * block_width,
           blocks[(row >> 3 & 4) + (row >> 1 & 2) + half] + block_index({row >> 3, row, 0}));
    });
  }
}

class BinStencils {
 public:
  BinStencils(const MpmView& view, TileLines* lines, std::size_t index)
      : view_(view),
        index_(index),
        constants_(view.control.constants),
        bin_(view.grid.bins[index]),
        group_(view.control.groups[bin_.group]),
        lines_(lines + index * view.grid.layers()) {}

  void load_velocities() {
    for (int layer = 0; layer < view_.grid.layers(); ++layer) load_layer(layer);
  }

  /// After the last scatter. `whole` is for a tile that other code than the grid update will read.
  void close(OpenTile& tile, bool whole) const {
    for (int layer = 0; layer < view_.grid.layers(); ++layer) {
      Node* nodes = view_.grid.tiles.data() + layer * view_.grid.tile_layer_size() + index_ * tile_nodes;
      lines_[layer] = tile.close(layer, &nodes->x, whole);
    }
  }

  /// Calls stages(each) on each chunk, where each(stage) calls stage(batch, first particle, particles left).
  template <class AnyBatch, class Stages>
  void for_chunks(AnyBatch* batches, const Stages& stages) const {
    for (std::size_t chunk = bin_.begin; chunk < bin_.end; chunk += chunk_size) {
      const int size = int(min<std::size_t>(bin_.end - chunk, chunk_size));
      stages([&](auto stage) {
        for (int done = 0; done < size; done += width)
          stage(batches[done / width], chunk + done, size - done);
      });
    }
  }

  void gather(Batch& batch) const { batch.two_sided ? gather_from<true>(batch) : gather_from<false>(batch); }

  static void scatter(const Batch& batch, int count, OpenTile& tile) {
    batch.two_sided ? scatter_to<true>(batch, min(count, width), tile)
                    : scatter_to<false>(batch, min(count, width), tile);
  }

  void load_motion(Batch& batch, std::size_t at, int count) const {
    for (int axis = 0; axis < 3; ++axis) batch.velocity[axis] = load(column::velocity + axis, at, count);
    load(column::velocity_gradient, at, count, batch.gradient);
  }

  void store_motion(const Batch& batch, std::size_t at, int count) const {
    for (int axis = 0; axis < 3; ++axis) store(column::velocity + axis, at, count, batch.velocity[axis]);
    store(column::velocity_gradient, at, count, batch.gradient);
  }

  /// `has_scattered` says that the particles know their sides.
  void locate(Batch& batch, std::size_t at, int count, bool has_scattered) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis)
      batch.position[axis] = load_lanes(view_.particles.position[axis].data() + at, count);
    place(batch);
    batch.two_sided = false;
    for (int i = 0; i < width && has_scattered && view_.grid.layers() > 1; ++i) {
      batch.sides[i] = view_.particles.sides[at + (i < count ? i : 0)];
      batch.two_sided = batch.two_sided || batch.sides[i] != 0;
    }
  }

  /// Before a scatter, where particles differ in mass.
  void weigh(Batch& batch, std::size_t at, int count) const {
    if (group_.role != Role::particle) batch.mass *= load_lanes(view_.particles.weight.data() + at, count);
  }

  static void prepare_scatter(Batch& batch, const Deposit<Floats>& deposit) {
    const auto to_quads = [&batch](int index, Vec3<Floats> v, Floats w) {
      transpose(v.x, v.y, v.z, w);
      v.x.store_aligned(batch.deposit[index][0]);
      v.y.store_aligned(batch.deposit[index][1]);
      v.z.store_aligned(batch.deposit[index][2]);
      w.store_aligned(batch.deposit[index][3]);
    };
    const Vec3<Ints> node = first_node(batch.position);
    OpenTile::slot_of(node).store_aligned(batch.slot);
    const Floats late = xsimd::to_float(node.z & Ints(1)), early = Floats(1) - late;
    to_quads(0, deposit.middle - late * deposit.slope.z, Floats(1));
    to_quads(1, deposit.slope.x, Floats(0));
    to_quads(2, deposit.slope.y, Floats(0));
    to_quads(3, deposit.slope.z, Floats(0));
    const Mat3<Floats> weights = stencil_weights(batch.fraction);
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) (weights.x[k / 3] * weights.y[k % 3]).store_aligned(batch.plane_weights[k]);
    const Vec3<Floats> z = batch.mass * weights.z;
    to_quads(4, {early * z.x, early * z.y + late * z.x, early * z.z + late * z.y}, late * z.z);
  }

 protected:
  Floats load(int column, std::size_t at, int count) const {
    return load_lanes(view_.particles.real[column].data() + at, count);
  }

  void store(int column, std::size_t at, int count, const Floats& value) const {
    store_lanes(view_.particles.real[column].data() + at, value, count);
  }

  void load(int first, std::size_t at, int count, Mat3<Floats>& matrix) const {
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) matrix(k / 3, k % 3) = load(first + k, at, count);
  }

  void store(int first, std::size_t at, int count, const Mat3<Floats>& matrix) const {
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) store(first + k, at, count, matrix(k / 3, k % 3));
  }

  void load_layer(int layer) {
    for_velocity_lines(view_.grid, index_, layer, lines_[layer], [&](int node, const Node* line) {
      float* to = &velocities_[layer * tile_nodes + node].x;
      PLIANT_UNROLL
      for (int k = 0; k < line_floats; k += width) Floats::load_aligned(&line->x + k).store_aligned(to + k);
    });
  }

  /// Finds the stencil from the position.
  void place(Batch& batch) const {
    const Vec3<Ints> node = first_node(batch.position);
    // In floats from the start of the tile.
    (((((node.x << 3) + node.y) << 3) + node.z) << 2).store_aligned(batch.first_node);
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      batch.fraction[axis] =
          xsimd::to_float(batch.position[axis] & Ints(position_unit - 1)) * Floats(1.0f / position_unit);
    }
    batch.mass = Floats(group_.relative_mass);
    if (constants_.removes)
      batch.mass *= xsimd::to_float(select(is_in_box(bin_, batch.position), Ints(1), Ints(0)));
    if (!bin_.near_kill_volume) return;
    Lanes lanes(batch, batch.fraction);
    for (int i = 0; i < width; ++i) {
      const Vec3i position{lanes.position[0][i], lanes.position[1][i], lanes.position[2][i]};
      if (!is_kept(view_.control.kill_volumes, bin_, position)) lanes.mass[i] = 0;
    }
    batch.mass = Floats::load_aligned(lanes.mass);
  }

  template <int Q, bool TwoSided>
  StencilSum<Floats> gather_quads(const Batch& batch, const Mat3<Floats>& weights) const {
    const float* first[width / 4];
    PLIANT_UNROLL
    for (int i = 0; i < width / 4; ++i) first[i] = &velocities_[0].x + batch.first_node[Q + 4 * i];
    const auto own = [](const Vec3<Floats>& w) {
      return Vec3<Floats>{spread<Q>(w.x), spread<Q>(w.y), spread<Q>(w.z)};
    };
    return gather_stencil(own(weights.x), own(weights.y), own(weights.z), [&](int offset) {
      if constexpr (!TwoSided) return load_quads(first, 4 * offset);
      const float* layered[width / 4];
      PLIANT_UNROLL
      for (int i = 0; i < width / 4; ++i)
        layered[i] = first[i] + 4 * tile_nodes * layer_of(batch.sides[Q + 4 * i], offset);
      return load_quads(layered, 4 * offset);
    });
  }

  template <bool TwoSided>
  void gather_from(Batch& batch) const {
    const Mat3<Floats> weights = stencil_weights(batch.fraction);
    const StencilSum<Floats> q[4] = {
        gather_quads<0, TwoSided>(batch, weights), gather_quads<1, TwoSided>(batch, weights),
        gather_quads<2, TwoSided>(batch, weights), gather_quads<3, TwoSided>(batch, weights)};
    const auto by_lane = [](Floats a, Floats b, Floats c, Floats d) {
      transpose(a, b, c, d);
      return Vec3<Floats>{a, b, c};
    };
    StencilSum<Vec3<Floats>> gathered;
    gathered.sum = by_lane(q[0].sum, q[1].sum, q[2].sum, q[3].sum);
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      gathered.moment[axis] =
          by_lane(q[0].moment[axis], q[1].moment[axis], q[2].moment[axis], q[3].moment[axis]);
    }
    batch.velocity = gathered.sum;
    batch.gradient = velocity_gradient(constants_, gathered, batch.fraction);
  }

  template <bool TwoSided>
  static void scatter_to(const Batch& batch, int count, OpenTile& tile) {
    alignas(16) static constexpr float from_second[4] = {-1, 0, 1, 2};
    // A register holds a whole window, or half of one, or a node; and then the fourth can be left out.
    constexpr int nodes = width / 4, parts = nodes == 1 ? 3 : block_width / nodes;
    for (int lane = 0; lane < count; ++lane) {
      const auto quad = [&](int index) { return &batch.deposit[index][lane & 3][lane & ~3]; };
      const int late = batch.first_node[lane] >> 2 & 1, skipped = nodes == 1 ? late : 0;
      float* const first = tile.open(batch.slot[lane]) + 4 * skipped;
      if (TwoSided) tile.open(batch.slot[lane], 1);
      Floats middle[parts], along_x[parts], along_y[parts];
      PLIANT_UNROLL
      for (int part = 0; part < parts; ++part) {
        const int k = skipped + part * nodes;
        const Floats weight = widen_to_quads(quad(4) + k);
        middle[part] =
            weight * (repeat_quad(quad(0)) + widen_to_quads(from_second + k) * repeat_quad(quad(3)));
        along_x[part] = weight * repeat_quad(quad(1));
        along_y[part] = weight * repeat_quad(quad(2));
      }
      PLIANT_UNROLL
      for (int row = 0; row < 9; ++row) {
        const int i = row / 3, j = row % 3;
        const Floats share(batch.plane_weights[row][lane]);
        PLIANT_UNROLL
        for (int part = 0; part < parts; ++part) {
          float* const to = first + (i * tile_width + j) * line_floats + part * width;
          const Floats value = step_along(step_along(middle[part], along_x[part], i), along_y[part], j);
          if constexpr (TwoSided) {
            const std::uint32_t beyond = (batch.sides[lane] >> 3 * row & 7) << late;
            const Floats far = share * widen_to_quads(bit_values[beyond] + skipped + part * nodes);
            add(to + OpenTile::layer_floats, far, value);
            add(to, share - far, value);
          } else {
            add(to, share, value);
          }
        }
      }
    }
  }

  static void add(float* to, const Floats& share, const Floats& value) {
    (Floats::load_aligned(to) + share * value).store_aligned(to);
  }

  const MpmView& view_;
  const std::size_t index_;
  const Constants constants_;
  const Bin bin_;
  const Group group_;
  TileLines* const lines_;
  alignas(64) Node velocities_[2 * tile_nodes];
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
