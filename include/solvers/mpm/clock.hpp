#pragma once

// The clock lives on the device and one thread advances it, so that the host can issue a batch of steps
// without waiting to learn their size. It also ends the batch when the frame is reached or particles may be
// about to leave their tiles; the kernels issued after that do nothing.

#include <bit>
#include <cstdint>

#include "solvers/mpm/layout.hpp"
#include "solvers/mpm/model.hpp"
#include "solvers/obstacles/obstacle.hpp"

namespace pliant::mpm {

/// What no step changes.
struct Constants {
  StepPolicy policy;
  float cell_size;
  Vec3f gravity;
  float rpic_damping;
  float drag;
  Vec3f wind;
  bool removes;                  ///< whether the model has a box or a kill volume that removes particles
  std::uint32_t collider_count;  ///< the obstacles after these are grips
  double heaviest_particle;      ///< kg
  double relative_total_mass;    ///< of all the particles added so far
  double runaway_speed;
  bool implicit;
  double implicit_step;  ///< the longest allowed, which the host sets for each one
};

struct Clock {
  double time;
  double step;  ///< the step whose forces go, or have gone, into the tiles
  double step_end;
  double stable_step, smallest_stable_step;
  std::uint64_t steps;
  std::uint32_t stamp;  ///< counts the steps of a batch from 1
  /// The step is needed before the particles that it moves are known, so it is sized from the signal speed
  /// one step earlier.
  float signal_speed;
  std::uint32_t fastest_group;
  float gather_step;      ///< the step that the grid has just taken
  float decay;            ///< of velocity by drag in `step`
  Vec3f wind_gain;        ///< what the wind adds in its place
  float credit_decay;     ///< of unspent friction in `step`
  float impulse_scale;    ///< from relative momentum to the fixed point in which impulses are summed
  float travel;           ///< a bound on how far any particle has moved along an axis since binning, in cells
  float last_travel;      ///< the latest step's share of that
  float collider_travel;  ///< what colliders can add to any one particle's move in it
  bool gather;            ///< the next transfer begins from the grid, not from stored velocities
  bool scatter;           ///< the next transfer ends in the tiles, not in stored velocities
  Failure failure;
};

/// The extremes that kernels report by atomic maxima. The bits of non-negative floats sort as integers do.
enum Peak : int { signal_peak, node_speed_peak, point_speed_peak, peak_count };

PLIANT_INLINE std::uint64_t make_peak(float value, std::uint32_t group) {
  return std::uint64_t(std::bit_cast<std::uint32_t>(value)) << 32 | group;
}

PLIANT_INLINE float peak_value(std::uint64_t peak) { return std::bit_cast<float>(std::uint32_t(peak >> 32)); }

template <class Executor>
struct ControlView : ObstacleView<Executor> {
  Constants constants;
  SpanOf<Executor, Group> groups;

  SpanOf<Executor, Primitive> kill_volumes;       ///< in cells
  SpanOf<Executor, Clock> clock;                  ///< one
  SpanOf<Executor, std::uint64_t> peaks;          ///< by Peak
  SpanOf<Executor, ObstaclePose> poses;           ///< per obstacle, for even steps and then for odd ones
  SpanOf<Executor, std::uint64_t> step_impulses;  ///< three per obstacle, in two's complement fixed point
  SpanOf<Executor, Vec3d> impulses;               ///< per obstacle, since time 0

  PLIANT_INLINE std::size_t pose_index(std::uint64_t step, std::size_t obstacle) const {
    return (step & 1) * this->obstacles.size() + obstacle;
  }

  /// Integer sums do not depend on the order of their terms.
  PLIANT_INLINE void add_impulse(std::size_t obstacle, const Vec3f& relative_momentum, float scale) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      const float fixed = relative_momentum[axis] * scale;
      if (fixed != 0 && abs(fixed) < 9e18f)
        step_impulses.atomic_add(3 * obstacle + axis, std::uint64_t(std::llrint(fixed)));
    }
  }
};

/// The top speed among some of the obstacles.
template <class Executor>
PLIANT_INLINE double top_speed(const ControlView<Executor>& control, std::size_t begin, std::size_t end,
                               double time) {
  double speed = 0;
  for (std::size_t i = begin; i < end; ++i) speed = max(speed, speed_at(control.obstacles[i], time));
  return speed;
}

/// Sizes the step that begins at the clock's time, and poses the obstacles for it.
template <class Executor>
PLIANT_INLINE void plan_step(const ControlView<Executor>& control, double until, Clock& clock) {
  const StepPolicy& policy = control.constants.policy;
  const double obstacle_speed = top_speed(control, 0, control.obstacles.size(), clock.time);
  clock.stable_step = control.constants.implicit ? control.constants.implicit_step
                                                 : stable_step(policy, clock.signal_speed, obstacle_speed);
  clock.smallest_stable_step = min(clock.smallest_stable_step, clock.stable_step);
  const double count = steps_to_cover(policy, clock.stable_step, until - clock.time);
  clock.step = (until - clock.time) / count;
  clock.step_end = count == 1 ? until : clock.time + clock.step;
  clock.decay = exp(-control.constants.drag * float(clock.step));
  clock.wind_gain = (1 - clock.decay) * control.constants.wind;
  clock.credit_decay = exp(-float(clock.step * clock.signal_speed / (friction_memory * policy.cell_size)));
  // Leaves room for 128 times the momentum of all the material at the signal speed.
  clock.impulse_scale = float(0x1p56 / (control.constants.relative_total_mass *
                                        (clock.signal_speed + obstacle_speed + policy.fall_speed)));
  for (std::size_t i = 0; i < control.obstacles.size(); ++i) {
    const Obstacle& obstacle = control.obstacles[i];
    const auto keyframes = control.keyframes.subspan(obstacle.first_keyframe, obstacle.keyframe_count);
    control.poses.store(control.pose_index(clock.steps, i),
                        pose_during(obstacle, keyframes, clock.time, clock.step, policy.cell_size));
  }
}

template <class Executor>
PLIANT_INLINE void clear_peaks(const ControlView<Executor>& control) {
  for (int peak = 0; peak < peak_count; ++peak) control.peaks.store(peak, 0);
}

/// Begins a batch: its first transfer only scatters.
template <class Executor>
PLIANT_INLINE void open_batch(const ControlView<Executor>& control, double until, bool freshly_binned) {
  Clock clock = control.clock[0];
  if (freshly_binned) clock.travel = 0;
  clock.stamp = 1;
  clock.gather = false;
  clock.scatter = true;
  plan_step(control, until, clock);
  clear_peaks(control);
  control.clock.store(0, clock);
}

PLIANT_INLINE Failure failure_at(const Constants& constants, float signal_speed) {
  if (!(signal_speed < float(unlimited))) return Failure::not_finite;
  return signal_speed > constants.runaway_speed ? Failure::runaway : Failure::none;
}

/// Bounds how far the step just taken can move a particle. A collider can carry it one way and turn its own
/// move.
template <class Executor>
PLIANT_INLINE void measure_travel(const ControlView<Executor>& control, Clock& clock) {
  const std::size_t colliders = control.constants.collider_count;
  const float cells_per_speed = float(clock.step) / control.constants.cell_size;
  const auto grip_speed = float(top_speed(control, colliders, control.obstacles.size(), clock.time));
  clock.collider_travel = 2 * cells_per_speed * float(top_speed(control, 0, colliders, clock.time));
  clock.last_travel =
      cells_per_speed * max(peak_value(control.peaks[node_speed_peak]), grip_speed) + clock.collider_travel;
}

template <class Executor>
PLIANT_INLINE void collect_impulses(const ControlView<Executor>& control, const Clock& clock) {
  // Drag acts on an obstacle's impulse as it does on the forces that the impulse balances.
  const double unit = control.constants.heaviest_particle / (double(clock.impulse_scale) * clock.decay);
  for (std::size_t i = 0; i < control.obstacles.size(); ++i) {
    Vec3d total = control.impulses[i];
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      total[axis] += unit * double(std::int64_t(control.step_impulses[3 * i + axis]));
      control.step_impulses.store(3 * i + axis, 0);
    }
    control.impulses.store(i, total);
  }
}

/// Runs between the grid update and the transfer: books the step, and decides what the transfer does.
template <class Executor>
PLIANT_INLINE void tick(const ControlView<Executor>& control, double until, bool last_in_batch) {
  Clock clock = control.clock[0];
  clock.gather = clock.scatter;
  clock.scatter = false;
  if (clock.gather) {
    clock.signal_speed = peak_value(control.peaks[signal_peak]);
    clock.fastest_group = std::uint32_t(control.peaks[signal_peak]);
    measure_travel(control, clock);
    clock.failure = failure_at(control.constants, clock.signal_speed);
    if (clock.failure == Failure::none && !(clock.last_travel < longest_move))
      clock.failure = Failure::runaway;
    clock.gather = clock.failure == Failure::none;
  }
  if (clock.gather) {
    collect_impulses(control, clock);
    clear_peaks(control);
    clock.gather_step = float(clock.step);
    clock.time = clock.step_end;
    clock.steps += 1;
    clock.stamp += 1;
    clock.travel += clock.last_travel;
    clock.scatter = !last_in_batch && clock.time < until && clock.travel < travel_margin;
    // Even the last transfer needs to know where the colliders have got to.
    plan_step(control, clock.time < until ? until : until + clock.step, clock);
  }
  control.clock.store(0, clock);
}

/// Everything that a step's kernels touch.
template <class Executor>
struct StepView {
  ParticleView<Executor> particles;
  GridView<Executor> grid;
  ControlView<Executor> control;
  Place place = Place::inner;  ///< of the bins that the transfer takes
};

}  // namespace pliant::mpm
