// The fused transfer on the CPU. One thread takes a whole bin and owns its tile, so there are no atomics and
// the order of every sum is fixed. The material runs across SIMD lanes; the gather and the scatter work on
// whole nodes. A bin goes through in chunks, stage by stage: the loops stay short enough for the processor to
// overlap their iterations, and everything between stages stays in the first-level cache.

#include "cpu/mpm_grid.hpp"
#include "cpu/mpm_planes.hpp"
#include "cpu/mpm_stencils.hpp"
#include "cpu/twins.hpp"
#include "cpu/wide_lanes.hpp"
#include "solvers/lagrangian/layout.hpp"
#include "solvers/mpm/node_contact.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {
namespace {

/// What the material adds to a batch.
struct MaterialBatch : Batch {
  Mat3<Floats> h;
  SymmetricEigen<Floats> trial;
};

/// Cache lines that a bin is about to miss. They are fetched a few at a time between the stages, where the
/// wait costs nothing.
class LinesAhead {
 public:
  /// Those that the bin wrote last time.
  void add_tile(const GridView<Executor>& grid, std::size_t bin, const TileLines& used) {
    for (int half = 0; half < 2; ++half) {
      for_bits(used.rows[half], [&](int row) {
        lines_[end_++] = grid.tiles.data() + bin * tile_nodes + row * tile_width + half * block_width;
      });
    }
  }

  void add_velocities(const GridView<Executor>& grid, std::size_t bin, const TileLines& used) {
    for_velocity_lines(grid, bin, 0, used, [this](int, const Node* line) { lines_[end_++] = line; });
  }

  void fetch(int most) {
    for (const int last = min(next_ + most, end_); next_ < last; ++next_)
      __builtin_prefetch(lines_[next_], 0, 2);
  }

 private:
  const Node* lines_[4 * tile_rows];
  int next_ = 0, end_ = 0;
};

class BinTransfer : BinStencils {
 public:
  BinTransfer(const MpmView& view, TileLines* lines, std::size_t bin_index, std::size_t next)
      : BinStencils(view, lines, bin_index),
        clock_(view.control.clock[0]),
        contact_{view, bin_index, colliders_near(view.control, clock_, bin_)},
        planes_(contact_, clock_) {
    if (!clock_.gather) return;
    load_velocities();
    if (clock_.scatter) ahead_.add_tile(view.grid, bin_index, lines_[0]);
    if (next < view.grid.bins.size())
      ahead_.add_velocities(view.grid, next, lines[next * view.grid.layers()]);
  }

  void run(OpenTile& tile) {
    for_chunks(batches_, [this, &tile](const auto& each) {
      each([&](Batch& batch, std::size_t at, int count) {
        if ((at - bin_.begin) % line_floats == 0) prefetch(at + chunk_size + line_floats);
        ahead_.fetch(line_share);
        locate(batch, at, count, clock_.gather);
      });
      if (clock_.gather) {
        each([&](Batch& batch, std::size_t, int) {
          gather(batch);
          ahead_.fetch(line_share);
        });
        each([&](Batch& batch, std::size_t at, int count) { move(batch, at, count); });
      } else {
        each([&](Batch& batch, std::size_t at, int count) { load_motion(batch, at, count); });
      }
      if (clock_.scatter) {
        each([&](Batch& batch, std::size_t at, int count) { touch(batch, at, min(count, width)); });
      }
      if (group_.role == Role::vertex) {
        if (clock_.scatter) each([&](Batch& batch, std::size_t at, int count) { kick(batch, at, count); });
      } else {
        if (!is_fluid()) {
          each([&](MaterialBatch& batch, std::size_t at, int count) { deform(batch, at, count); });
          each([&](MaterialBatch& batch, std::size_t, int count) {
            if ((&batch - batches_) % 2 == 0) find_strains(batch, (&batch)[count > width ? 1 : 0]);
          });
        }
        each([&](MaterialBatch& batch, std::size_t at, int count) { respond(batch, at, count); });
      }
      if (clock_.scatter) each([&](Batch& batch, std::size_t, int count) { scatter(batch, count, tile); });
    });
    ahead_.fetch(2 * tile_rows);
    if (clock_.scatter) close(tile, bin_.place == Place::border || constants_.implicit);
    view_.control.peaks.atomic_max(signal_peak, make_peak(largest_lane(signal_), bin_.group));
  }

 private:
  static constexpr int line_share = 3 * width / 4;

  bool is_fluid() const { return group_.material.elasticity == Elasticity::fluid; }
  float step() const { return clock_.gather ? clock_.gather_step : 0; }

  /// The processor's own prefetcher loses track of so many columns.
  void prefetch(std::size_t at) const {
    const auto fetch = [at](const auto& column) { __builtin_prefetch(column.data() + at, 1); };
    const auto& real = view_.particles.real;
    for (const auto& column : view_.particles.position) fetch(column);
    for (int k = 0; k < 9; k += is_fluid() ? 4 : 1) fetch(real[column::displacement_gradient + k]);
    if (use_.strain) fetch(real[column::plastic_strain]);
    if (use_.volume) fetch(real[column::plastic_volume]);
    if (clock_.gather && clock_.scatter) return;
    for (int k = 0; k < column::displacement_gradient; ++k) fetch(real[k]);
  }

  /// Calls work(lanes) on the chosen particles, and takes back what it does to `vector`.
  template <class Work>
  static void with_contact(const Batch& batch, int count, const Mask& near, Vec3<Floats>& vector,
                           const Work& work) {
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
    weigh(batch, at, count);
    for (std::uint32_t& bits : batch.sides) bits = 0;
    if (contact_.near != 0) {
      with_contact(batch, count, planes_.touch(batch, count, group_.touch_radius), batch.velocity,
                   [&](const ContactLanes& lanes) { touch_colliders(contact_, lanes, batch.sides); });
    }
    batch.two_sided = false;
    for (int i = 0; i < count && view_.grid.layers() > 1; ++i) {
      view_.particles.sides.store(at + i, batch.sides[i]);
      batch.two_sided = batch.two_sided || batch.sides[i] != 0;
    }
  }

  void move(Batch& batch, std::size_t at, int count) const {
    const ObstaclePose* grip = holding_grip(view_.control, group_, clock_);
    Vec3<Floats> way =
        Floats(cells_per_speed(constants_, clock_)) *
        (grip != nullptr ? held_velocity(*grip, bin_, as_floats(batch.position)) : batch.velocity);
    if (grip == nullptr && contact_.near != 0)
      with_contact(batch, count, planes_.may_enter(batch, way), way,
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
    store_motion(batch, at, count);
  }

  void kick(Batch& batch, std::size_t at, int count) const {
    for (int axis = 0; axis < 3; ++axis)
      batch.velocity[axis] += load_lanes(view_.particles.kick[axis].data() + at, count);
    const Floats zero(0);
    prepare_scatter(batch, make_deposit(constants_, group_.material, 0, batch.fraction, batch.velocity,
                                        batch.gradient, Sym3<Floats>{zero, zero, zero, zero, zero, zero}));
  }

  void deform(MaterialBatch& batch, std::size_t at, int count) const {
    Mat3<Floats> h;
    load(column::displacement_gradient, at, count, h);
    batch.h = compose(Floats(step()) * batch.gradient, h);
  }

  static void find_strains(MaterialBatch& first, MaterialBatch& second) {
    const Sym3<Floats> a = stretch_excess(first.h), b = stretch_excess(second.h);
    const SymmetricEigen<Twins> both = principal_strains(
        Sym3<Twins>{{a.xx, b.xx}, {a.yy, b.yy}, {a.zz, b.zz}, {a.xy, b.xy}, {a.xz, b.xz}, {a.yz, b.yz}});
    const auto part = [](const Vec3<Twins>& twins, Vec3<Floats>& one, Vec3<Floats>& other) {
      other = {twins.x.second, twins.y.second, twins.z.second};
      one = {twins.x.first, twins.y.first, twins.z.first};
    };
    part(both.values, first.trial.values, second.trial.values);
    part(both.axes.x, first.trial.axes.x, second.trial.axes.x);
    part(both.axes.y, first.trial.axes.y, second.trial.axes.y);
    part(both.axes.z, first.trial.axes.z, second.trial.axes.z);
  }

  void respond(MaterialBatch& batch, std::size_t at, int count) {
    const Material& material = group_.material;
    const Floats zero(0);
    PlasticState<Floats> state{use_.strain ? load(column::plastic_strain, at, count) : zero,
                               use_.volume ? load(column::plastic_volume, at, count) : zero,
                               use_.damage ? load(column::damage, at, count) : zero};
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
      if (use_.strain) store(column::plastic_strain, at, count, state.strain);
      if (use_.volume) store(column::plastic_volume, at, count, state.volume);
      if (use_.damage) store(column::damage, at, count, state.damage);
    }
    signal_ =
        max(signal_, select(batch.mass > zero, signal_speed(constants_, response, batch.velocity, h), zero));
    if (clock_.scatter) {
      prepare_scatter(batch, make_deposit(constants_, material, float(clock_.step), batch.fraction,
                                          batch.velocity, batch.gradient, response.stress));
    }
  }

  const Clock& clock_;
  const ContactBin contact_;
  const NearPlanes planes_;
  const StateUse use_ = state_use(group_.material);
  LinesAhead ahead_;
  Floats signal_ = Floats(0);
  MaterialBatch batches_[chunk_batches];
};

}  // namespace

__attribute__((flatten)) void transfer_bins(const MpmView& view, const TileNotes& notes, std::size_t begin,
                                            std::size_t end) {
  const FlushDenormals flush;
  OpenTile tile(view.grid.layers());
  ReadyBlocks ready(view, notes.lines);
  for (std::size_t bin = begin; bin < end; ++bin) {
    const Place place = view.grid.bins[bin].place;
    for (int layer = 0; place == Place::ghost && layer < view.grid.layers(); ++layer)
      notes.lines[bin * view.grid.layers() + layer] = {{~std::uint64_t(0), ~std::uint64_t(0)}};
    if (place != view.place) continue;
    BinTransfer(view, notes.lines, bin, bin + 1 < end ? bin + 1 : view.grid.bins.size()).run(tile);
    if (notes.written == nullptr || !view.control.clock[0].scatter) continue;
    // Only a block's sources gather from it, so none needs its old velocities once all have scattered.
    for (std::size_t source = bin * tile_blocks; source < (bin + 1) * tile_blocks; ++source) {
      const std::uint32_t index = view.grid.source_block[source];
      const Block& block = view.grid.blocks[index];
      if (__atomic_add_fetch(notes.written + index, 1, __ATOMIC_ACQ_REL) == block.end - block.begin)
        ready.add(index);
    }
  }
  ready.update();
}

PLIANT_LANES_KERNEL(FlowElements<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
