#pragma once

// Spares most particles near a collider the contact code of mpm_contact.hpp, which takes one at a time. A
// convex solid is wholly behind any plane that touches it, and floors and walls are such planes themselves. A
// file that includes this is compiled once per instruction set.

#include "cpu/mpm_contact.hpp"
#include "cpu/mpm_stencils.hpp"
#include "solvers/mpm/node_contact.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

using Mask = xsimd::batch_bool<float>;

PLIANT_INLINE Vec3<Floats> as_floats(const Vec3<Ints>& a) {
  return {xsimd::to_float(a.x), xsimd::to_float(a.y), xsimd::to_float(a.z)};
}

/// A plane for each collider near one bin.
class NearPlanes {
 public:
  NearPlanes(const ContactBin& bin, const Clock& clock) : bin_(bin), clock_(clock) {
    const ControlView<Executor>& control = bin.view.control;
    for_bits(bin.near, [&](int collider) {
      const ObstaclePose& pose = control.poses[control.pose_index(clock.steps, collider)];
      is_bounded_ = is_bounded_ && pose.form == Form::solid && count_ < most_planes && collider < 63;
      if (!is_bounded_) return;
      const Vec3f middle =
          pose.offset_of(block_origin(bin.view.grid.bins[bin.index].block)) + splat(tile_middle);
      const SurfacePoint<float> surface = pose.surface_near(middle);
      planes_[count_++] = {surface, dot(pose.velocity_at(middle), surface.normal),
                           transpose(pose.spin) * surface.normal, collider,
                           pose.kind == PrimitiveKind::plane};
    });
  }

  /// The particles whose move, in cells, may need guarding.
  Mask may_enter(const Batch& batch, const Vec3<Floats>& move) const {
    if (!is_bounded_) return batch.mass > Floats(0);
    const Vec3<Floats> end = place_of(batch) + move;
    Floats clearance(unlimited);
    for (int k = 0; k < count_; ++k) clearance = min(clearance, planes_[k].height(end));
    return clearance < Floats(slack) && batch.mass > Floats(0);
  }

  /// Does all that BinContact::touch would for the particles that meet only planes and need no stopping, and
  /// returns the others.
  Mask touch(const Batch& batch, int count, float radius) const {
    const Mask present = batch.mass > Floats(0);
    if (!is_bounded_) return present;
    const Vec3<Floats> place = place_of(batch);
    const Floats speed_per_cell(bin_.view.control.constants.cell_size / float(clock_.step));
    Mask left(false);
    for (int k = 0; k < count_; ++k) {
      const Plane& plane = planes_[k];
      const Floats height = plane.height(place), gap = height - Floats(radius);
      const Mask near = present && gap < Floats(plane.is_exact ? widest_gap : widest_gap + slack);
      if (!any(near)) continue;
      if (!plane.is_exact) {
        left = left || near;
        continue;
      }
      note_gaps(batch, plane.collider, select(near, gap, Floats(2 * widest_gap)), count);
      const Floats closing = Floats(plane.speed) + dot(cast<Floats>(plane.speed_slope), place) -
                             dot(cast<Floats>(plane.surface.normal), batch.velocity);
      left = left || (near && closing > max(height, Floats(0)) * speed_per_cell);
    }
    return left;
  }

 private:
  static constexpr int most_planes = 8;
  static constexpr float tile_middle = 3.5f;
  static constexpr float slack = 0.01f;  ///< cells, for rounding

  /// As seen from the middle of the tile.
  struct Plane {
    SurfacePoint<float> surface;
    float speed;  ///< along its normal
    Vec3f speed_slope;
    int collider;
    bool is_exact;

    Floats height(const Vec3<Floats>& place) const {
      return Floats(surface.distance) + dot(cast<Floats>(surface.normal), place);
    }
  };

  static Vec3<Floats> place_of(const Batch& batch) {
    return splat(Floats(0.5f - tile_middle)) + Floats(1.0f / position_unit) * as_floats(batch.position);
  }

  void note_gaps(const Batch& batch, int collider, const Floats& gaps, int count) const {
    const MpmView& view = bin_.view;
    const Vec3<Ints> node = first_node(batch.position) + splat(Ints(1));
    const Ints last(block_width - 1), first(block_width);
    alignas(64) std::int32_t octants[width], indices[width];
    alignas(64) float values[width];
    ((node.x & first) + ((node.y & first) >> 1) + (node.z >> 2)).store_aligned(octants);
    (((node.x & last) << 4) + ((node.y & last) << 2) + (node.z & last)).store_aligned(indices);
    gaps.store_aligned(values);
    const std::uint32_t* blocks = &view.grid.source_block[bin_.index * tile_blocks];
    const Span<std::uint32_t> records =
        view.grid.gaps.subspan(gap_index(view, collider, 0), view.grid.node_count());
    const auto node_of = [&](int lane) {
      return std::size_t(blocks[octants[lane]]) * block_nodes + indices[lane];
    };
    const unsigned lanes = (1U << count) - 1, touching = lanes_up_to(gaps, Floats(0)) & lanes;
    // No record beats that of touching, so it needs no comparison.
    const std::uint32_t best = gap_record(clock_, 0);
    for_bits(touching,
             [&](int lane) { __atomic_store_n(records.data() + node_of(lane), best, __ATOMIC_RELAXED); });
    for_bits(lanes_up_to(gaps, Floats(widest_gap)) & lanes & ~touching,
             [&](int lane) { records.atomic_max(node_of(lane), gap_record(clock_, values[lane])); });
  }

  const ContactBin& bin_;
  const Clock& clock_;
  bool is_bounded_ = true;  ///< whether each near collider has its plane
  int count_ = 0;
  Plane planes_[most_planes];
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
