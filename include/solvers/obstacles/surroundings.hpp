#pragma once

// All that a solver without a grid needs to move a particle through one step.

#include "solvers/obstacles/guard.hpp"
#include "solvers/obstacles/removal.hpp"

namespace pliant {

template <class Executor>
struct Surroundings : ObstacleView<Executor> {
  SpanOf<Executor, ObstaclePose> poses;  ///< each obstacle's for this step, and then each one's for the next
  SpanOf<Executor, Primitive> kill_volumes;
  Vec3d keep_min, keep_max;
  std::uint32_t collider_count;
  double cells_per_metre;

  float step;
  float collider_travel;  ///< in cells
  float impulse_scale;    ///< from relative momentum to fixed point

  /// From how many cells a particle of this extent touches a collider.
  PLIANT_INLINE float touching_distance(std::uint32_t collider, float extent) const {
    return poses[collider].form == Form::level_set
               ? min(extent, level_set_touch * this->obstacles[collider].surface.voxel_size)
               : extent;
  }
};

/// A bit for each collider within a particle's reach. The last stands for all the rest.
struct NearColliders {
  std::uint64_t bits = 0;

  PLIANT_INLINE void add(std::uint32_t collider) { bits |= std::uint64_t(1) << min(collider, 63U); }
  PLIANT_INLINE bool has(std::uint32_t collider) const { return (bits >> min(collider, 63U) & 1) != 0; }
};

/// The move in metres of a particle at `cells`, as far as the colliders near it allow.
template <bool Thin, class Executor>
PLIANT_INLINE Vec3d guarded_way(const Surroundings<Executor>& around, NearColliders near, const Vec3d& cells,
                                const Vec3f& velocity) {
  if (near.bits == 0) return double(around.step) * cast<double>(velocity);
  const float cells_per_speed = around.step * float(around.cells_per_metre);
  const auto allow = [&](std::uint32_t c, bool thin, const Vec3f& wanted) {
    const ObstaclePose &before = around.poses[c], &after = around.poses[around.obstacles.size() + c];
    if (!near.has(c) || (before.form != Form::solid) != thin) return wanted;
    return slide<Thin>(around, c, before, after, cells, {0, 0, 0}, wanted, cells_per_speed);
  };
  return (1 / around.cells_per_metre) *
         cast<double>(guard_move(around.collider_count, Thin, cells_per_speed * velocity,
                                 around.collider_travel, allow));
}

/// Adds to the three sums from `first` on, in fixed point.
template <class Span>
PLIANT_INLINE void add_impulse(const Span& sums, std::size_t first, const Vec3f& impulse) {
  PLIANT_UNROLL
  for (int axis = 0; axis < 3; ++axis) {
    if (impulse[axis] != 0 && abs(impulse[axis]) < 9e18f)
      sums.atomic_add(first + axis, std::uint64_t(std::int64_t(impulse[axis])));
  }
}

}  // namespace pliant
