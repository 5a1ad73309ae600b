// The fused transfer on the CPU. One thread takes a whole bin and owns its tile, so there are no atomics and
// the order of every sum is fixed. The material runs across SIMD lanes; the gather and the scatter work on
// whole nodes. A bin goes through in chunks, stage by stage: the loops stay short enough for the processor to
// overlap their iterations, and everything between stages stays in the first-level cache.

#include "cpu/mpm_contact.hpp"
#include "cpu/mpm_stencils.hpp"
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

class BinTransfer : BinStencils {
 public:
  BinTransfer(const MpmView& view, std::size_t bin_index)
      : BinStencils(view, bin_index),
        clock_(view.control.clock[0]),
        contact_{view, bin_index, colliders_near(view.control, clock_, bin_)} {
    if (clock_.gather) load_velocities();
    if (clock_.scatter) clear_tile();
  }

  void run() {
    for_chunks(batches_, [this](const auto& each) {
      each([&](Batch& batch, std::size_t at, int count) { locate(batch, at, count, clock_.gather); });
      if (clock_.gather) {
        each([&](Batch& batch, std::size_t, int) { gather(batch); });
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
        if (!is_fluid())
          each([&](MaterialBatch& batch, std::size_t at, int count) { deform(batch, at, count); });
        each([&](MaterialBatch& batch, std::size_t at, int count) { respond(batch, at, count); });
      }
      if (clock_.scatter) each([&](Batch& batch, std::size_t, int count) { scatter(batch, count); });
    });
    view_.control.peaks.atomic_max(signal_peak, make_peak(largest_lane(signal_), bin_.group));
  }

 private:
  bool is_fluid() const { return group_.material.elasticity == Elasticity::fluid; }
  float step() const { return clock_.gather ? clock_.gather_step : 0; }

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
    weigh(batch, at, count);
    for (std::uint32_t& bits : batch.sides) bits = 0;
    with_contact(batch, count, Floats(group_.touch_radius + widest_gap + 0.01f), batch.velocity,
                 [&](const ContactLanes& lanes) { touch_colliders(contact_, lanes, batch.sides); });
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
    batch.trial = principal_strains(batch.h);
  }

  void respond(MaterialBatch& batch, std::size_t at, int count) {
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

  const Clock clock_;
  const ContactBin contact_;
  Floats signal_ = Floats(0);
  MaterialBatch batches_[chunk_batches];
};

}  // namespace

__attribute__((flatten)) void transfer_bins(const MpmView& view, std::size_t begin, std::size_t end) {
  const FlushDenormals flush;
  for (std::size_t bin = begin; bin < end; ++bin) BinTransfer(view, bin).run();
}

PLIANT_LANES_KERNEL(FlowElements<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
