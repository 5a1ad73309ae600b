#pragma once

// What the solvers of a coupled scene show of their points, and what contact gives back.

#include "solvers/buffers.hpp"
#include "solvers/lanes.hpp"
#include "solvers/obstacles/surroundings.hpp"

namespace pliant::contact {

struct alignas(16) Point {
  Vec3d position;
  float radius;  ///< m; negative if it is not there
  std::uint32_t body;
};

/// What only a material point of elastons has.
struct Grain {
  std::uint32_t piece;  ///< the connected part of its body
  float standoff;       ///< the share of its radius that it keeps from faces and colliders
};

template <class Executor>
struct PointView {
  SpanOf<Executor, Point> points;
  SpanOf<Executor, std::int32_t> grips;  ///< the obstacle that may hold it, or -1
  /// The velocity without contact; and one over the mass, or zero if it is held or does not move alone.
  SpanOf<Executor, Vec4f> free;
  /// The velocity under the impulses so far, and the mobility: a bound on how fast it would move if each
  /// contact pushed with an impulse of its own activity. Only those of touched points are valid.
  SpanOf<Executor, Vec4f> trial;
  /// A solid's unit normal. Of a particle on a grid, how fast the mass falls off, per cell; and how full the
  /// grid is.
  SpanOf<Executor, Vec4f> outward;
  SpanOf<Executor, Grain> grains;

  PLIANT_INLINE void show(std::size_t i, const Point& point, std::int32_t grip, const Vec3f& velocity,
                          float inverse_mass) const {
    points.store(i, point);
    grips.store(i, grip);
    free.store(i, {velocity, inverse_mass});
  }

  PLIANT_INLINE void show_velocity(std::size_t i, const Vec3f& velocity) const {
    free.store(i, {velocity, free[i].w});
  }

  PLIANT_INLINE Vec3f offset(std::uint32_t from, std::uint32_t to) const {
    return cast<float>(points[to].position - points[from].position);
  }

  PointView part(std::size_t first, std::size_t count) const {
    return {points.subspan(first, count), grips.subspan(first, count),   free.subspan(first, count),
            trial.subspan(first, count),  outward.subspan(first, count), grains.subspan(first, count)};
  }
};

/// Some points of one solver, in rising order.
template <class Executor>
struct PointList {
  SpanOf<Executor, std::uint32_t> numbers;
  std::uint32_t first;  ///< the number of that solver's point 0

  PLIANT_INLINE std::size_t size() const { return numbers.size(); }
  PLIANT_INLINE std::uint32_t operator[](std::size_t k) const { return numbers[k] - first; }
};

/// The points of one solver that have contacts. Held ones get no impulse and bear no load.
template <class Executor>
struct Touched : PointList<Executor> {
  SpanOf<Executor, Vec4f> impulses;  ///< N s; and the load: its contacts' activities, each times its weight
  SpanOf<Executor, Vec4f> nudges;    ///< m
};

/// The step being taken.
template <class Executor>
struct Step : Surroundings<Executor> {
  double start, end;
  SpanOf<Executor, std::uint64_t> sums;  ///< three per obstacle

  PLIANT_INLINE bool holds(std::int32_t grip) const { return grip >= 0 && this->poses[grip].active; }

  PLIANT_INLINE Vec3f held_velocity(std::int32_t grip, const Vec3d& position) const {
    return this->poses[grip].velocity_at(this->poses[grip].offset_of(this->cells_per_metre * position));
  }

  /// False only if a collider is surely farther than so many cells.
  PLIANT_INLINE bool is_within(std::uint32_t collider, const Vec3d& cells, float reach) const {
    const ObstaclePose& pose = this->poses[collider];
    return pose.surface_near(pose.offset_of(cells)).distance <
           reach + this->obstacles[collider].surface.half_thickness;
  }

  /// In N s.
  PLIANT_INLINE void book(std::int32_t obstacle, const Vec3f& impulse) const {
    add_impulse(sums, 3 * std::size_t(obstacle), this->impulse_scale * impulse);
  }
};

/// Those that a point could meet in the step. A point that blades cut does not meet them.
template <bool IsCut, class Executor>
PLIANT_INLINE NearColliders colliders_near(const Step<Executor>& step, const Vec3d& cells,
                                           const Vec3f& velocity) {
  const float reach =
      step.step * float(step.cells_per_metre) * sum(abs(velocity)) + step.collider_travel + thin_skin;
  NearColliders near;
  for (std::uint32_t c = 0; c < step.collider_count; ++c) {
    if (!(IsCut && step.obstacles[c].cuts) && step.is_within(c, cells, reach)) near.add(c);
  }
  return near;
}

inline constexpr std::size_t share_size = 16;

/// Calls work(begin, end) on short runs of indices, so that a kernel which finds extremes needs fewer
/// atomics.
template <class Executor, class Work>
void for_shares(Executor& executor, std::size_t count, const Work& work) {
  const std::size_t shares = (count + share_size - 1) / share_size;
  executor.for_each(shares, [=] PLIANT_LAMBDA(std::size_t share) {
    work(share_size * share, min(share_size * (share + 1), count));
  });
}

}  // namespace pliant::contact
