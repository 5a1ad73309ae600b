// The fused transfer on the CPU. One thread takes a whole bin and owns its tile, so there are no atomics and
// the order of every sum is fixed. The material runs across SIMD lanes; the gather and the scatter work on
// whole nodes. A bin goes through in chunks, stage by stage: the loops stay short enough for the processor to
// overlap their iterations, and everything between stages stays in the first-level cache.

#include <cstring>

#include "cpu/kernels.hpp"
#include "cpu/lanes.hpp"
#include "cpu/mpm_contact.hpp"
#include "solvers/mpm/node_contact.hpp"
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

class BinTransfer {
 public:
  BinTransfer(const MpmView& view, std::size_t bin_index)
      : view_(view),
        constants_(view.control.constants),
        clock_(view.control.clock[0]),
        bin_(view.grid.bins[bin_index]),
        group_(view.control.groups[bin_.group]),
        contact_{view, bin_index, colliders_near(view.control, clock_, bin_)},
        tile_(&view.grid.tiles.data()[bin_index * tile_nodes].x),
        layer_floats_(4 * view.grid.tile_layer_size()) {
    for (int layer = 0; layer < view.grid.layers(); ++layer) {
      if (clock_.gather) load_velocities(bin_index, layer);
      if (clock_.scatter) std::memset(tile_ + layer * layer_floats_, 0, tile_nodes * sizeof(Node));
    }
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
        each([&](Batch& batch, std::size_t, int) {
          batch.two_sided ? gather<true>(batch) : gather<false>(batch);
        });
        each([&](Batch& batch, std::size_t at, int count) { move(batch, at, count); });
      } else {
        each([&](Batch& batch, std::size_t at, int count) { load_motion(batch, at, count); });
      }
      if (clock_.scatter) {
        each([&](Batch& batch, std::size_t at, int count) { touch(batch, at, min(count, width)); });
      }
      if (!is_fluid()) {
        each([&](Batch& batch, std::size_t at, int count) { deform(batch, at, count); });
      }
      each([&](Batch& batch, std::size_t at, int count) { respond(batch, at, count); });
      if (clock_.scatter) {
        each([&](Batch& batch, std::size_t, int count) {
          batch.two_sided ? scatter<true>(batch, min(count, width))
                          : scatter<false>(batch, min(count, width));
        });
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

  void load_velocities(std::size_t bin_index, int layer) {
    for (std::uint32_t octant = 0; octant < tile_blocks; ++octant) {
      const Node* block = &view_.grid.velocities[view_.grid.source_block[bin_index * tile_blocks + octant] *
                                                     std::size_t(block_nodes) +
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

  /// The lanes that are within `reach` cells of a collider, or may be.
  auto near_colliders(const Batch& batch, const Floats& reach) const {
    const Vec3<Floats> place = splat(Floats(0.5f)) + Floats(1.0f / position_unit) * as_floats(batch.position);
    Floats clearance(unlimited);
    for (std::uint32_t c = 0; c < constants_.collider_count; ++c) {
      if ((contact_.near >> min(c, 63U) & 1) == 0) continue;
      const ObstaclePose& pose = view_.control.poses[view_.control.pose_index(clock_.steps, c)];
      if (pose.form != Form::solid) return batch.mass > Floats(0);
      // A convex solid is wholly behind any plane that touches it.
      const SurfacePoint<float> plane =
          pose.surface_near(pose.offset_of(block_origin(bin_.block)) + splat(3.5f));
      clearance = min(clearance,
                      Floats(plane.distance) + dot(cast<Floats>(plane.normal), place - splat(Floats(3.5f))));
    }
    return clearance < reach && batch.mass > Floats(0);
  }

  static Vec3<Floats> as_floats(const Vec3<Ints>& a) {
    return {xsimd::to_float(a.x), xsimd::to_float(a.y), xsimd::to_float(a.z)};
  }

  /// Calls contact(lanes) on the particles within `reach` of a collider, and takes back what it does to
  /// `vector`.
  template <class Work>
  void with_contact(const Batch& batch, int count, const Floats& reach, Vec3<Floats>& vector,
                    const Work& work) const {
    if (contact_.near == 0) return;
    const auto near = near_colliders(batch, reach);
    if (!any(near)) return;
    Lanes lanes(batch, vector);
    select(near, batch.mass, Floats(0)).store_aligned(lanes.mass);
    work(ContactLanes{min(count, width),
                      {lanes.position[0], lanes.position[1], lanes.position[2]},
                      lanes.mass,
                      {lanes.vector[0], lanes.vector[1], lanes.vector[2]}});
    for (int axis = 0; axis < 3; ++axis) vector[axis] = Floats::load_aligned(lanes.vector[axis]);
  }

  void touch(Batch& batch, std::size_t at, int count) const {
    for (std::uint32_t& bits : batch.sides) bits = 0;
    with_contact(batch, count, Floats(group_.touch_radius + widest_gap + 0.01f), batch.velocity,
                 [&](const ContactLanes& lanes) { touch_colliders(contact_, lanes, batch.sides); });
    batch.two_sided = false;
    for (int i = 0; i < count && view_.grid.layers() > 1; ++i) {
      view_.particles.sides.store(at + i, batch.sides[i]);
      batch.two_sided = batch.two_sided || batch.sides[i] != 0;
    }
  }

  void locate(Batch& batch, std::size_t at, int count) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis)
      batch.position[axis] = load_lanes(view_.particles.position[axis].data() + at, count);
    place(batch);
    batch.two_sided = false;
    for (int i = 0; i < width && clock_.gather && view_.grid.layers() > 1; ++i) {
      batch.sides[i] = view_.particles.sides[at + (i < count ? i : 0)];
      batch.two_sided = batch.two_sided || batch.sides[i] != 0;
    }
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
  void gather(Batch& batch) const {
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

  void move(Batch& batch, std::size_t at, int count) const {
    const ObstaclePose* grip = holding_grip(view_.control, group_, clock_);
    Vec3<Floats> way =
        Floats(cells_per_speed(constants_, clock_)) *
        (grip != nullptr ? held_velocity(*grip, bin_, as_floats(batch.position)) : batch.velocity);
    if (grip == nullptr)
      with_contact(batch, count, sum(abs(way)) + Floats(0.01f), way,
                   [&](const ContactLanes& lanes) { guard_moves(contact_, lanes); });
    if (constants_.removes) {
      // A particle that has left stays where it is, and so stays outside until binning removes it.
      const auto kept = batch.mass > Floats(0);
      way = select(kept, way, splat(Floats(0)));
      batch.gradient = select(kept, Floats(1), Floats(0)) * batch.gradient;
    }

    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      batch.position[axis] += round_to_ints(Floats(float(position_unit)) * way[axis]);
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

  template <bool TwoSided>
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
  const Constants constants_;
  const Clock clock_;
  const Bin bin_;
  const Group group_;
  const ContactBin contact_;
  float* const tile_;
  const std::size_t layer_floats_;  ///< from a node of the tile to the same in layer 1
  Floats signal_ = Floats(0);
  alignas(64) Node velocities_[2 * tile_nodes];
  Batch batches_[chunk_batches];
};

}  // namespace

__attribute__((flatten)) void transfer_bins(const MpmView& view, std::size_t begin, std::size_t end) {
  const FlushDenormals flush;
  for (std::size_t bin = begin; bin < end; ++bin) BinTransfer(view, bin).run();
}

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
