#pragma once

// Colliders and grips, the move itself, and removal.

#include "solvers/embedding/layout.hpp"
#include "solvers/obstacles/surroundings.hpp"

namespace pliant::embedding {

/// The surroundings, and what is special about this kick.
template <class Executor>
struct Move : Surroundings<Executor> {
  float kick;
  bool moves;  ///< false in the kick that closes a frame
  float credit_decay, most_credit;
};

/// One particle's step. `Thin` is whether the scene has a thin collider.
template <bool Thin, class Executor>
class Mover {
 public:
  PLIANT_INLINE Mover(const View<Executor>& view, const Move<Executor>& around, std::size_t row)
      : view_(view),
        around_(around),
        row_(row),
        cells_(around.cells_per_metre * view.position[row]),
        cells_per_speed_(around.step * float(around.cells_per_metre)),
        velocity_(view.velocity[row].xyz) {}

  PLIANT_INLINE void run() {
    const std::int32_t grip = view_.grips[row_];
    if (grip >= 0 && around_.poses[grip].active) {
      const ObstaclePose& pose = around_.poses[grip];
      constrain(grip, pose.velocity_at(pose.offset_of(cells_)));
    } else {
      meet_colliders();
    }
    view_.reaction.store(row_, {(1 / around_.kick) * (velocity_ - view_.reaction[row_].xyz), 0});
    if (around_.moves) move();
  }

 private:
  PLIANT_INLINE void constrain(std::size_t obstacle, const Vec3f& velocity) {
    add_impulse(view_.report, report::impulse(view_.bodies.size(), obstacle),
                (view_.relative_mass(row_) * around_.impulse_scale) * (velocity_ - velocity));
    velocity_ = velocity;
    view_.velocity.store(row_, {velocity, 0});
  }

  PLIANT_INLINE void meet_colliders() {
    const OneLane lane{row_};
    const float half_size = view_.size_of(row_) * float(around_.cells_per_metre) / 2;
    const float stored = view_.columns.number(lane, column::friction_credit);
    float credit = min(around_.credit_decay * stored, around_.most_credit);
    const float reach = half_size + max(holding_gap, thin_skin) + cells_per_speed_ * length(velocity_) +
                        around_.collider_travel;
    for (std::uint32_t c = 0; c < around_.collider_count; ++c) {
      const ObstaclePose& pose = around_.poses[c];
      const Nearest near = nearest_on_collider<Thin>(around_, c, pose, pose.offset_of(cells_), reach);
      if (near.distance >= reach) continue;
      near_.add(c);
      const float radius = around_.touching_distance(c, half_size);
      const float gap = max(near.distance - radius, 0.0f);
      const Contact contact = gap < holding_gap ? pose.contact : Contact::separate;
      float spendable = gap < holding_gap ? credit : 0;
      constrain(
          c, meet_surface(contact, pose.friction, near.normal, near.velocity,
                          contact == Contact::separate ? gap / cells_per_speed_ : 0, velocity_, spendable));
      if (gap < holding_gap) credit = spendable;
    }
    if (credit != stored) view_.columns.put(lane, column::friction_credit, credit);
  }

  PLIANT_INLINE void move() {
    const Vec3d position = view_.position[row_] + guarded_way<Thin>(around_, near_, cells_, velocity_);
    const BodyConstants& body = view_.body(row_);
    view_.position.store(row_, position);
    view_.place.store(row_, {to_fixed(body.sizes_per_metre * (position - body.center)), 0});

    if (!is_removed(around_, position)) return;
    view_.rest.store(row_, {view_.rest[row_].xyz, 0});
    view_.report.atomic_add(report::removed, 1);
  }

  const View<Executor>& view_;
  const Move<Executor>& around_;
  std::size_t row_;
  Vec3d cells_;
  float cells_per_speed_;
  Vec3f velocity_;
  NearColliders near_;
};

template <bool Thin, class Executor>
void move_particles(Executor& executor, const View<Executor>& view, const Move<Executor>& around) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    if (view.rest[row].w > 0) Mover<Thin, Executor>(view, around, row).run();
  });
}

}  // namespace pliant::embedding
