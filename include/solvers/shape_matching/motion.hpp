#pragma once

// Grips and colliders, the move itself, and removal.

#include "physics/point_contact.hpp"
#include "solvers/obstacles/surroundings.hpp"
#include "solvers/shape_matching/pair_layout.hpp"

namespace pliant::shape_matching {

/// Gives held particles the motion of their grips, which nothing in the pass then changes.
template <class Executor>
void hold_particles(Executor& executor, const View<Executor>& view, const Surroundings<Executor>& around) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const std::int32_t grip = view.traits[row].grip;
    if (grip < 0 || !around.poses[grip].active || view.reach(row) == 0) return;
    const ObstaclePose& pose = around.poses[grip];
    const Vec3f velocity = pose.velocity_at(pose.offset_of(around.cells_per_metre * view.position[row]));
    view.restraint.store(part::count * row, {view.part_of(row, part::velocity).xyz - velocity, 0});
    view.parts.store(part::count * row + part::velocity, {velocity, 0});
    // The inverse of Cayley's map, for the grip's turn in this pass less I.
    const Mat3f turn = (1 / pose.speed_per_cell) * pose.spin;
    view.set_part(row, part::spin, (2 / (around.step * (4 + trace(turn)))) * axial(turn));
  });
}

enum class Settling { trial, move, move_and_remove };

template <class Executor>
struct Move : Surroundings<Executor> {
  PairView<Executor> pairs;
  float recovery;  ///< m/s
  Settling settling;
};

/// Takes one particle from its matched motion through its pairs' impulses and the colliders, which have the
/// last word. `Thin` is whether the scene has a thin collider.
template <bool Thin, class Executor>
class Mover {
 public:
  PLIANT_INLINE Mover(const View<Executor>& view, const Move<Executor>& around, std::size_t row)
      : view_(view), around_(around), row_(row) {}

  PLIANT_INLINE void run() {
    Vec3f push{0, 0, 0}, torque{0, 0, 0};
    float shares = 0;
    // In a fixed order, so that the sums need no atomics.
    const PairView<Executor>& pairs = around_.pairs;
    const auto add = [&](std::uint32_t pair, float sign, const SpanOf<Executor, Vec4f>& torques) {
      const Vec4f impulse = pairs.impulse[pair];
      push = push + sign * impulse.xyz;
      torque = torque + torques[pair].xyz;
      shares += impulse.w;
    };
    for (std::uint32_t k = pairs.runs[4 * row_], end = pairs.runs[4 * row_ + 1]; k < end; ++k)
      add(k, -1, pairs.first_torque);
    for (std::uint32_t k = pairs.runs[4 * row_ + 2], end = pairs.runs[4 * row_ + 3]; k < end; ++k)
      add(pairs.by_second[k], 1, pairs.second_torque);
    const bool moves = around_.settling != Settling::trial;
    if (!moves && shares == 0) return;

    const Traits& own = view_.traits[row_];
    const Vec4f velocity = view_.part_of(row_, part::velocity);
    const float free = velocity.w;
    cells_ = around_.cells_per_metre * view_.position[row_];
    velocity_ = velocity.xyz + (free * own.inverse_mass) * push;
    spin_ = view_.part_of(row_, part::spin).xyz + (free * own.inverse_inertia) * torque;
    if (free > 0) {
      meet_colliders(own);
    } else {
      book(own.grip, push + (1 / own.inverse_mass) * view_.restraint[part::count * row_].xyz);
    }
    if (moves) return move();
    const float split = free * max(shares, 1.0f);
    view_.shells.store(part::count * row_ + shell::velocity, {velocity_, split * own.inverse_mass});
    view_.shells.store(part::count * row_ + shell::spin, {spin_, split * own.inverse_inertia});
  }

 private:
  PLIANT_INLINE void book(std::size_t obstacle, const Vec3f& impulse) const {
    if (around_.settling != Settling::trial)
      add_impulse(view_.report, report::impulses + 3 * obstacle, around_.impulse_scale * impulse);
  }

  PLIANT_INLINE void meet_colliders(const Traits& own) {
    const auto cells_per_metre = float(around_.cells_per_metre);
    const float speed_per_cell = 1 / (around_.step * cells_per_metre), radius = view_.reach(row_);
    for (std::uint32_t c = 0; c < around_.collider_count; ++c) {
      const float reach = cells_per_metre * radius + max(holding_gap, thin_skin) + around_.collider_travel +
                          (length(velocity_) + radius * length(spin_)) / speed_per_cell;
      const ObstaclePose& pose = around_.poses[c];
      const Nearest near = nearest_on_collider<Thin>(around_, c, pose, pose.offset_of(cells_), reach);
      if (near.distance >= reach) continue;
      near_.add(c);
      const Vec4f across = view_.shell_of(row_, shell::across);
      const Vec3f tip = farthest_point(form_of(view_.shell_of(row_, shell::along), across), -near.normal);
      const float extent = -cells_per_metre * dot(tip, near.normal),
                  touching = around_.touching_distance(c, extent);
      const Vec3f arm = (touching / extent) * tip;
      const float gap = near.distance - touching, room = gap * speed_per_cell;
      const Contact contact = gap < holding_gap ? pose.contact : Contact::separate;
      const float approach = contact != Contact::separate ? 0
                             : gap > 0                    ? room
                                                          : max(collider_recovery * room, -around_.recovery);
      const Vec3f surface = near.velocity + pose.spin * (cells_per_metre * arm) - approach * near.normal;
      if (const float closing = dot(surface - velocity_, near.normal);
          closing > 0 && view_.columns.number(OneLane{row_}, column::jagged) > 0) {
        // The couple that would leave no angular momentum about the point, so that friction could stop it
        // all.
        const float ratio = own.inverse_inertia / own.inverse_mass;
        const Vec3f rolling =
            spin_ - (cells_per_metre / 2) * axial(pose.spin) - ratio * cross(arm, velocity_ - surface);
        spin_ = spin_ - capped(rolling, ratio * closing * jaggedness * pose.friction * radius);
      }
      const Vec3f impulse =
          contact_impulse(contact, pose.friction, mobility(own.inverse_mass, own.inverse_inertia, arm),
                          near.normal, velocity_ + cross(spin_, arm) - surface);
      velocity_ = velocity_ + own.inverse_mass * impulse;
      spin_ = spin_ + own.inverse_inertia * cross(arm, impulse);
      book(c, -impulse);
    }
  }

  PLIANT_INLINE void move() const {
    const Vec3d position = view_.position[row_] + guarded_way<Thin>(around_, near_, cells_, velocity_);
    const Vec4f before = view_.part_of(row_, part::orientation);
    const Quaternion<float> after =
        normalized(turned_by(around_.step * spin_, Quaternion<float>{before.xyz, before.w}));
    view_.position.store(row_, position);
    view_.set_part(row_, part::place, view_.place_of(position));
    view_.set_part(row_, part::velocity, velocity_);
    view_.set_part(row_, part::spin, spin_);
    view_.parts.store(part::count * row_ + part::orientation, {after.vector, after.scalar});

    if (around_.settling != Settling::move_and_remove || !is_removed(around_, position)) return;
    view_.columns.put(OneLane{row_}, column::present, 0.0f);
    view_.report.atomic_add(report::removed, 1);
  }

  const View<Executor>& view_;
  const Move<Executor>& around_;
  std::size_t row_;
  Vec3d cells_;
  Vec3f velocity_, spin_;
  NearColliders near_;
};

template <bool Thin, class Executor>
void settle_particles(Executor& executor, const View<Executor>& view, const Move<Executor>& around) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    if (view.reach(row) > 0) Mover<Thin, Executor>(view, around, row).run();
  });
}

}  // namespace pliant::shape_matching
