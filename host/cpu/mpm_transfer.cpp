// The fused transfer on the CPU. One thread takes a whole bin and owns its tile, so there are no atomics and
// the order of every sum is fixed. The material runs across SIMD lanes; the gather and the scatter work on
// whole nodes. A bin goes through in chunks, stage by stage: the loops stay short enough for the processor to
// overlap their iterations, and everything between stages stays in the first-level cache.

#include <cstring>

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {
namespace {

using namespace mpm;

constexpr int chunk_size = 32;
constexpr int chunk_batches = chunk_size / width;

/// One SIMD batch of particles on its way through the stages.
struct Batch {
  Vec3<Ints> position;
  Vec3<Floats> fraction;
  Vec3<Floats> velocity;
  Mat3<Floats> gradient;
  Mat3<Floats> h;
  SymmetricEigen<Floats> trial;
  Floats mass;  ///< zero for a particle that has left the domain
  // The rest is read one lane at a time.
  alignas(64) std::int32_t first_node[width];
  alignas(64) float plane_weights[9][width];
  alignas(64) float z_weights[3][width];
  alignas(64) float deposit[4][4][width];  ///< corner value and three slopes, each as four quad registers
};

class BinTransfer {
 public:
  BinTransfer(const MpmView& view, std::size_t bin_index)
      : view_(view),
        constants_(view.control.constants),
        clock_(view.control.clock[0]),
        bin_(view.grid.bins[bin_index]),
        group_(view.control.groups[bin_.group]),
        tile_(&view.grid.tiles.data()[bin_index * tile_nodes].x) {
    if (clock_.gather) load_velocities(bin_index);
    if (clock_.scatter) std::memset(tile_, 0, tile_nodes * sizeof(Node));
  }

  void run() {
    for (std::size_t chunk = bin_.begin; chunk < bin_.end; chunk += chunk_size) {
      const int size = int(min<std::size_t>(bin_.end - chunk, chunk_size));
      const auto each = [&](auto stage) {
        for (int done = 0; done < size; done += width)
          stage(batches_[done / width], chunk + done, size - done);
      };
      each([&](Batch& batch, std::size_t at, int count) { locate(batch, at, count); });
      if (clock_.gather) {
        each([&](Batch& batch, std::size_t, int) { gather(batch); });
        each([&](Batch& batch, std::size_t at, int count) { move(batch, at, count); });
      } else {
        each([&](Batch& batch, std::size_t at, int count) { load_motion(batch, at, count); });
      }
      if (!is_fluid()) {
        each([&](Batch& batch, std::size_t at, int count) { deform(batch, at, count); });
      }
      each([&](Batch& batch, std::size_t at, int count) { respond(batch, at, count); });
      if (clock_.scatter) {
        each([&](Batch& batch, std::size_t, int count) { scatter(batch, min(count, width)); });
      }
    }
    view_.control.peaks.atomic_max(signal_peak, make_peak(largest_lane(signal_), bin_.group));
  }

 private:
  bool is_fluid() const { return group_.material.elasticity == Elasticity::fluid; }
  float step() const { return clock_.gather ? clock_.gather_step : 0; }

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

  void load_velocities(std::size_t bin_index) {
    for (std::uint32_t octant = 0; octant < tile_blocks; ++octant) {
      const Node* block = &view_.grid.velocities[view_.grid.source_block[bin_index * tile_blocks + octant] *
                                                 std::size_t(block_nodes)];
      PLIANT_UNROLL
      for (int row = 0; row < block_nodes; row += block_width) {
        std::memcpy(&velocities_[source_node(octant, node_of_block(row))], block + row,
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
      batch.mass *= xsimd::to_float(select(is_kept(bin_, batch.position), Ints(1), Ints(0)));
  }

  void locate(Batch& batch, std::size_t at, int count) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis)
      batch.position[axis] = load_lanes(view_.particles.position[axis].data() + at, count);
    place(batch);
  }

  template <int Q>
  StencilSum<Floats> gather_quads(const Batch& batch, const Mat3<Floats>& weights) const {
    const float* first[width / 4];
    PLIANT_UNROLL
    for (int i = 0; i < width / 4; ++i) first[i] = &velocities_[0].x + batch.first_node[Q + 4 * i];
    const auto own = [](const Vec3<Floats>& w) {
      return Vec3<Floats>{spread<Q>(w.x), spread<Q>(w.y), spread<Q>(w.z)};
    };
    return gather_stencil(own(weights.x), own(weights.y), own(weights.z),
                          [&first](int offset) { return load_quads(first, 4 * offset); });
  }

  void gather(Batch& batch) const {
    const Mat3<Floats> weights = stencil_weights(batch.fraction);
    const StencilSum<Floats> q[4] = {gather_quads<0>(batch, weights), gather_quads<1>(batch, weights),
                                     gather_quads<2>(batch, weights), gather_quads<3>(batch, weights)};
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

  void move(Batch& batch, std::size_t at, int count) const {
    Vec3<Floats> velocity = batch.velocity;
    if (const ObstaclePose* grip = holding_grip(view_.control, group_, clock_)) {
      const Vec3<Floats> position{xsimd::to_float(batch.position.x), xsimd::to_float(batch.position.y),
                                  xsimd::to_float(batch.position.z)};
      velocity = held_velocity(*grip, bin_, position);
    }
    if (constants_.removes) {
      // A particle that has left stays where it is, and so stays outside until binning removes it.
      const auto kept = batch.mass > Floats(0);
      velocity = select(kept, velocity, splat(Floats(0)));
      batch.gradient = select(kept, Floats(1), Floats(0)) * batch.gradient;
    }
    const Floats scale(position_scale(constants_, clock_));
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      batch.position[axis] += round_to_ints(scale * velocity[axis]);
      store_lanes(view_.particles.position[axis].data() + at, batch.position[axis], count);
    }
    if (clock_.scatter) {
      place(batch);
      return;
    }
    for (int axis = 0; axis < 3; ++axis) store(column::velocity + axis, at, count, batch.velocity[axis]);
    store(column::velocity_gradient, at, count, batch.gradient);
  }

  void load_motion(Batch& batch, std::size_t at, int count) const {
    for (int axis = 0; axis < 3; ++axis) batch.velocity[axis] = load(column::velocity + axis, at, count);
    load(column::velocity_gradient, at, count, batch.gradient);
  }

  void deform(Batch& batch, std::size_t at, int count) const {
    Mat3<Floats> h;
    load(column::displacement_gradient, at, count, h);
    batch.h = compose(Floats(step()) * batch.gradient, h);
    batch.trial = principal_strains(batch.h);
  }

  void respond(Batch& batch, std::size_t at, int count) {
    const Material& material = group_.material;
    const StateUse use = state_use(material);
    const Floats zero(0);
    PlasticState<Floats> state{use.strain ? load(column::plastic_strain, at, count) : zero,
                               use.volume ? load(column::plastic_volume, at, count) : zero,
                               use.damage ? load(column::damage, at, count) : zero};
    Mat3<Floats> h;
    Response<Floats> response;
    if (is_fluid()) {
      h.x.x = load(column::displacement_gradient, at, count);
      response = update_fluid(material, step(), batch.gradient, h, state);
    } else {
      h = batch.h;
      response = relax_solid(material, step(), batch.trial, h, state);
    }
    if (clock_.gather) {
      if (is_fluid()) {
        for (int k = 0; k < 9; k += 4) store(column::displacement_gradient + k, at, count, h.x.x);
      } else {
        store(column::displacement_gradient, at, count, h);
      }
      if (use.strain) store(column::plastic_strain, at, count, state.strain);
      if (use.volume) store(column::plastic_volume, at, count, state.volume);
      if (use.damage) store(column::damage, at, count, state.damage);
    }
    signal_ =
        max(signal_, select(batch.mass > zero, signal_speed(constants_, response, batch.velocity, h), zero));
    if (clock_.scatter) {
      prepare_scatter(batch, make_deposit(constants_, material, float(clock_.step), batch.fraction,
                                          batch.velocity, batch.gradient, response.stress));
    }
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

  void scatter(const Batch& batch, int count) const {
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
            float* const node = first + 4 * tile_index({i, j, k});
            store_quad(node, load_quad(node) + plane_weights[3 * i + j] * step_along(row, along_y, j));
          }
        }
      }
    }
  }

  const MpmView& view_;
  const Constants constants_;
  const Clock clock_;
  const Bin bin_;
  const Group group_;
  float* const tile_;
  Floats signal_ = Floats(0);
  alignas(64) Node velocities_[tile_nodes];
  Batch batches_[chunk_batches];
};

}  // namespace

__attribute__((flatten)) void transfer_bins(const MpmView& view, std::size_t begin, std::size_t end) {
  const FlushDenormals flush;
  for (std::size_t bin = begin; bin < end; ++bin) BinTransfer(view, bin).run();
}

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
