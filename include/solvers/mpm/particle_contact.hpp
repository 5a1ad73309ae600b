#pragma once

// What colliders do to the particles near them. Places are in cells from the first node of the bin's tile.

#include "solvers/mpm/node_contact.hpp"
#include "solvers/obstacles/guard.hpp"

namespace pliant::mpm {

/// Finds each node's nearest thin collider, at the poses of the step being planned.
template <class Executor>
void sight_colliders(Executor& executor, const StepView<Executor>& view) {
  executor.for_each(view.grid.sightings.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Clock& clock = view.control.clock[0];
    if (!clock.gather && !clock.scatter) return;
    const Vec3d origin = block_origin(view.grid.blocks[i / block_nodes].coordinate);
    Sighting best{{0, 0, 0}, sighting_reach, {0, 0, 0}, -1};
    for (std::uint32_t c = 0; c < view.control.constants.collider_count; ++c) {
      const ObstaclePose& pose = view.control.poses[view.control.pose_index(clock.steps, c)];
      if (pose.form == Form::solid) continue;
      const Vec3f offset =
          pose.offset_of(origin) + cast<float>(node_of_block(int(i % block_nodes))) + sighting_offset();
      const Nearest near = nearest_on_collider<true>(view.control, c, pose, offset, best.distance);
      if (near.distance < best.distance) best = {near.normal, near.distance, near.velocity, std::int32_t(c)};
    }
    view.grid.sightings.store(i, best);
  });
}

/// The contact of one bin's particles in one transfer. `Thin` is whether the scene has a thin collider.
template <bool Thin, class Executor>
class BinContact {
 public:
  /// `near` is from `colliders_near`.
  PLIANT_INLINE BinContact(const StepView<Executor>& view, const Clock& clock, std::size_t bin_index,
                           const Bin& bin, const Group& group, std::uint64_t near)
      : view_(view),
        clock_(clock),
        bin_index_(bin_index),
        origin_(block_origin(bin.block)),
        group_(group),
        near_(near) {}

  /// Shortens or turns the move of the step just taken, so that it neither enters nor crosses a collider.
  PLIANT_INLINE Vec3f guard(const Vec3i& position, const Vec3f& move) const {
    const Vec3f from = place_of(position);
    const bool sighted = is_sighted(position) || length(move) > 1;
    const float cells_per_speed = clock_.gather_step / view_.control.constants.cell_size;
    return guard_move(
        count(), sighted, move, clock_.collider_travel, [&](std::uint32_t c, bool thin, const Vec3f& way) {
          if (!is_near(c) || (pose(c).form != Form::solid) != thin) return way;
          return slide<Thin>(view_.control, c, pose(c, 1), pose(c), origin_, from, way, cells_per_speed);
        });
  }

  /// Notes the particle's gaps for the step being planned, and stops it if nodes have let it come too close.
  /// Returns a bit for each node of its stencil that lies beyond a thin collider.
  PLIANT_INLINE std::uint32_t touch(const Vec3i& position, float mass, Vec3f& velocity) const {
    const Vec3f place = place_of(position);
    const bool sighted = is_sighted(position);
    Nearest nearest_thin{longest_arm, {}, {}};
    for (std::uint32_t c = 0; c < count(); ++c) {
      if (!is_near(c)) continue;
      const ObstaclePose& at = pose(c);
      const bool thin = at.form != Form::solid;
      if (thin && !sighted) continue;
      const Nearest near =
          nearest_on_collider<Thin>(view_.control, c, at, at.offset_of(origin_) + place, longest_arm);
      if (thin && near.distance < nearest_thin.distance) nearest_thin = near;
      if (near.distance - group_.touch_radius >= widest_gap) continue;
      view_.grid.gaps.atomic_max(gap_index(view_, c, own_node(position)),
                                 gap_record(clock_, near.distance - group_.touch_radius));

      const float room = max(near.distance - (thin ? thin_skin : 0), 0.0f) *
                         view_.control.constants.cell_size / float(clock_.step);
      if (dot(near.velocity - velocity, near.normal) <= room) continue;
      float credit = 0;
      const Vec3f stopped =
          meet_surface(Contact::separate, at.friction, near.normal, near.velocity, room, velocity, credit);
      view_.control.add_impulse(c, (mass * clock_.decay) * (velocity - stopped), clock_.impulse_scale);
      velocity = stopped;
    }
    if constexpr (Thin) {
      if (nearest_thin.distance < longest_arm) return far_nodes(position, nearest_thin);
    }
    return 0;
  }

 private:
  static constexpr float longest_arm = farthest_look;

  static PLIANT_INLINE Vec3f place_of(const Vec3i& position) {
    return splat(0.5f) + (1.0f / position_unit) * cast<float>(position);
  }

  PLIANT_INLINE std::uint32_t count() const { return view_.control.constants.collider_count; }
  PLIANT_INLINE bool is_near(std::uint32_t collider) const { return (near_ >> min(collider, 63U) & 1) != 0; }

  PLIANT_INLINE const ObstaclePose& pose(std::uint32_t collider, int steps_ago = 0) const {
    return view_.control.poses[view_.control.pose_index(clock_.steps - steps_ago, collider)];
  }

  PLIANT_INLINE std::size_t own_node(const Vec3i& position) const {
    return grid_node(view_.grid, bin_index_, first_node(position) + splat(1));
  }

  PLIANT_INLINE bool is_sighted(const Vec3i& position) const {
    return Thin && view_.grid.sightings[own_node(position)].collider >= 0;
  }

  /// A node is beyond a thin collider if the particle is behind the surface that the node sees. That surface
  /// may end before it comes between them, so at edges and corners the crossing itself is tested.
  PLIANT_INLINE std::uint32_t far_nodes(const Vec3i& position, const Nearest& own) const {
    const Vec3f place = place_of(position);
    std::uint32_t bits = 0;
    for (int k = 0; k < 27; ++k) {
      const Vec3i node = first_node(position) + node_of_stencil(k);
      const Vec3f arm = cast<float>(node) + sighting_offset() - place;
      if (length(arm) < own.distance) continue;
      const Sighting& seen = view_.grid.sightings[grid_node(view_.grid, bin_index_, node)];
      const float height = seen.distance - dot(seen.normal, arm);
      const float agreement = dot(seen.normal, own.normal);
      if (seen.collider < 0 || height >= 0 || agreement > parallel_normals) continue;
      if (agreement > -parallel_normals && seen.distance > 0) {
        const ObstaclePose& at = pose(seen.collider);
        const Vec3f crossing = at.offset_of(origin_) + place + (height / (height - seen.distance)) * arm;
        if (nearest_on_collider<true>(view_.control, seen.collider, at, crossing, blocking_distance)
                .distance >= blocking_distance)
          continue;
      }
      bits |= 1U << k;
    }
    return bits;
  }

  const StepView<Executor>& view_;
  const Clock& clock_;
  std::size_t bin_index_;
  Vec3d origin_;
  const Group& group_;
  std::uint64_t near_;
};

}  // namespace pliant::mpm
