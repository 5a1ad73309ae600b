#pragma once

// Colliders and grips, the move itself, and removal.

#include "solvers/embedding/layout.hpp"
#include "solvers/obstacles/guard.hpp"

namespace pliant::embedding {

template <class Executor>
struct Surroundings : ObstacleView<Executor> {
  SpanOf<Executor, ObstaclePose> poses;  ///< each obstacle's for this step, and then each one's for the next
  SpanOf<Executor, Primitive> kill_volumes;
  Vec3d keep_min, keep_max;
  std::uint32_t collider_count;
  double cells_per_metre;

  float step, kick;
  bool moves;  ///< false in the kick that closes a frame
  float credit_decay, most_credit;
  float collider_travel;  ///< in cells
  float impulse_scale;    ///< from relative momentum to fixed point
};

/// `limits` is a Model or Surroundings.
template <class Limits>
PLIANT_INLINE bool is_removed(const Limits& limits, const Vec3d& position) {
  bool removed = smallest(min(position - limits.keep_min, limits.keep_max - position)) < 0;
  for (std::size_t k = 0; k < limits.kill_volumes.size(); ++k)
    removed = removed || signed_distance(limits.kill_volumes[k], position) < 0;
  return removed;
}

/// One particle's step. `Thin` is whether the scene has a thin collider.
template <bool Thin, class Executor>
class Mover {
 public:
  PLIANT_INLINE Mover(const View<Executor>& view, const Surroundings<Executor>& around, std::size_t row)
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
    const Vec3f impulse = (view_.relative_mass(row_) * around_.impulse_scale) * (velocity_ - velocity);
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      if (impulse[axis] != 0 && abs(impulse[axis]) < 9e18f)
        view_.report.atomic_add(report::impulse(view_.bodies.size(), obstacle) + axis,
                                std::uint64_t(std::int64_t(impulse[axis])));
    }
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
      near_ |= std::uint64_t(1) << min(c, 63U);
      const float radius = pose.form == Form::level_set
                               ? min(half_size, level_set_touch * around_.obstacles[c].surface.voxel_size)
                               : half_size;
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
    Vec3d way = double(around_.step) * cast<double>(velocity_);
    if (near_ != 0) {
      const auto allow = [&](std::uint32_t c, bool thin, const Vec3f& wanted) {
        const ObstaclePose &before = around_.poses[c], &after = around_.poses[around_.obstacles.size() + c];
        if ((near_ >> min(c, 63U) & 1) == 0 || (before.form != Form::solid) != thin) return wanted;
        return slide<Thin>(around_, c, before, after, cells_, {0, 0, 0}, wanted, cells_per_speed_);
      };
      way = (1 / around_.cells_per_metre) *
            cast<double>(guard_move(around_.collider_count, Thin, cells_per_speed_ * velocity_,
                                    around_.collider_travel, allow));
    }
    const Vec3d position = view_.position[row_] + way;
    const BodyConstants& body = view_.body(row_);
    view_.position.store(row_, position);
    view_.place.store(row_, {to_fixed(body.sizes_per_metre * (position - body.center)), 0});

    if (!is_removed(around_, position)) return;
    view_.rest.store(row_, {view_.rest[row_].xyz, 0});
    view_.report.atomic_add(report::removed, 1);
  }

  const View<Executor>& view_;
  const Surroundings<Executor>& around_;
  std::size_t row_;
  Vec3d cells_;
  float cells_per_speed_;
  Vec3f velocity_;
  std::uint64_t near_ = 0;  ///< a bit for each collider within reach; the last stands for all the rest
};

template <bool Thin, class Executor>
void move_particles(Executor& executor, const View<Executor>& view, const Surroundings<Executor>& around) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    if (view.rest[row].w > 0) Mover<Thin, Executor>(view, around, row).run();
  });
}

}  // namespace pliant::embedding
