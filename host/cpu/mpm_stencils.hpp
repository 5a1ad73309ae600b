#pragma once

// Between one bin's particles and its tile, a SIMD batch at a time. A file that includes this is compiled
// once per instruction set.

#include <cstring>

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

using namespace mpm;

inline constexpr int chunk_size = 32;
inline constexpr int chunk_batches = chunk_size / width;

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
  alignas(64) float z_weights[3][width];
  alignas(64) float deposit[4][4][width];  ///< corner value and three slopes, each as four quad registers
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

class BinStencils {
 public:
  BinStencils(const MpmView& view, std::size_t index)
      : view_(view),
        index_(index),
        constants_(view.control.constants),
        bin_(view.grid.bins[index]),
        group_(view.control.groups[bin_.group]),
        tile_(&view.grid.tiles.data()[index * tile_nodes].x),
        layer_floats_(4 * view.grid.tile_layer_size()) {}

  void load_velocities() {
    for (int layer = 0; layer < view_.grid.layers(); ++layer) load_layer(layer);
  }

  void clear_tile() const {
    for (int layer = 0; layer < view_.grid.layers(); ++layer)
      std::memset(tile_ + layer * layer_floats_, 0, tile_nodes * sizeof(Node));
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

  void scatter(const Batch& batch, int count) const {
    batch.two_sided ? scatter_to<true>(batch, min(count, width))
                    : scatter_to<false>(batch, min(count, width));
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
    to_quads(0, deposit.middle, Floats(1));
    to_quads(1, deposit.slope.x, Floats(0));
    to_quads(2, deposit.slope.y, Floats(0));
    to_quads(3, deposit.slope.z, Floats(0));
    const Mat3<Floats> weights = stencil_weights(batch.fraction);
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) (weights.x[k / 3] * weights.y[k % 3]).store_aligned(batch.plane_weights[k]);
    PLIANT_UNROLL
    for (int k = 0; k < 3; ++k) (batch.mass * weights.z[k]).store_aligned(batch.z_weights[k]);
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
    for (std::uint32_t octant = 0; octant < tile_blocks; ++octant) {
      const Node* block =
          &view_.grid
               .velocities[view_.grid.source_block[index_ * tile_blocks + octant] * std::size_t(block_nodes) +
                           layer * view_.grid.node_count()];
      PLIANT_UNROLL
      for (int row = 0; row < block_nodes; row += block_width) {
        std::memcpy(&velocities_[layer * tile_nodes + source_node(octant, node_of_block(row))], block + row,
                    block_width * sizeof(Node));
      }
    }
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
  void scatter_to(const Batch& batch, int count) const {
    for (int lane = 0; lane < count; ++lane) {
      const auto quad = [&](int index) { return load_quad(&batch.deposit[index][lane & 3][lane & ~3]); };
      float* const first = tile_ + batch.first_node[lane];
      float plane_weights[9];
      PLIANT_UNROLL
      for (int k = 0; k < 9; ++k) plane_weights[k] = batch.plane_weights[k][lane];
      PLIANT_UNROLL
      for (int k = 0; k < 3; ++k) {
        const float weight = batch.z_weights[k][lane];
        const Quad middle = weight * step_along(quad(0), quad(3), k);
        const Quad along_x = weight * quad(1);
        const Quad along_y = weight * quad(2);
        PLIANT_UNROLL
        for (int i = 0; i < 3; ++i) {
          const Quad row = step_along(middle, along_x, i);
          PLIANT_UNROLL
          for (int j = 0; j < 3; ++j) {
            const int offset = tile_index({i, j, k});
            float* const node =
                first + 4 * offset + (TwoSided ? layer_floats_ * layer_of(batch.sides[lane], offset) : 0);
            store_quad(node, load_quad(node) + plane_weights[3 * i + j] * step_along(row, along_y, j));
          }
        }
      }
    }
  }

  const MpmView& view_;
  const std::size_t index_;
  const Constants constants_;
  const Bin bin_;
  const Group group_;
  float* const tile_;
  const std::size_t layer_floats_;  ///< from a node of the tile to the same in layer 1
  alignas(64) Node velocities_[2 * tile_nodes];
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
