#pragma once

// Coulomb impulses for all contacts at once, by projected Jacobi iterations with Nesterov's extrapolation.
// Each contact steps by its activity over the mobility of its points. That is safe however many contacts
// share a point, and exact at once for those that all push alike.

#include "solvers/contact/incidence.hpp"
#include "solvers/contact/touches.hpp"

namespace pliant::contact {

/// Impulses on hair are too small to be squared in a float.
PLIANT_INLINE float careful_length(const Vec3f& a) {
  const float size = largest(abs(a));
  return size > 1e-35f ? size * length((1 / size) * a) : 0;
}

/// The nearest impulse that a contact can give, with this much friction in hand.
PLIANT_INLINE Vec3f allowed_impulse(const Touch& touch, const Vec3f& wanted, float credit) {
  if (touch.kind == Contact::sticky) return wanted;
  const float along = dot(wanted, touch.normal), pressure = max(along, 0.0f);
  const Vec3f across = wanted - along * touch.normal;
  const float span = careful_length(across), most = touch.friction * pressure + credit;
  return (touch.kind == Contact::slip ? along : pressure) * touch.normal +
         (span > most ? most / span : 1) * across;
}

template <class Executor>
class Impulses {
 public:
  Impulses(Executor& executor, std::size_t probes) {
    memory_.reset(2 * probes);
    forget(executor);
  }

  /// As the schedule's Memory has it.
  SpanOf<Executor, float> memory() const { return memory_.span().template as<float>(); }
  void forget(Executor& executor) { fill(executor, memory_.span(), Vec4f{}); }

  /// Finds the touched points, and returns how many of them are below each bound. Waits for the device.
  std::vector<std::uint32_t> open(Executor& executor, const PointView<Executor>& points,
                                  SpanOf<Executor, Touch> touches, float step,
                                  const std::vector<std::uint32_t>& bounds) {
    points_ = points;
    touches_ = touches;
    const auto targets = incidence_.targets(6 * touches.size());
    ahead_.reset(touches.size());
    last_.reset(touches.size());
    recalled_.reset(touches.size());
    const auto ahead = ahead_.span(), last = last_.span(), recalled = recalled_.span(),
               memory = memory_.span();
    const std::size_t nowhere = points.points.size();
    executor.for_each(touches.size(), [=] PLIANT_LAMBDA(std::size_t c) {
      const Touch& touch = touches[c];
      for (int k = 0; k < 6; ++k) targets.store(6 * c + k, touch.weights[k] != 0 ? touch.points[k] : nowhere);
      const Vec4f known = touch.memory >= 0 ? memory[touch.memory] : Vec4f{};
      const Vec3f guess = allowed_impulse(touch, (touch.activity * step) * known.xyz, known.w);
      recalled.store(c, known);
      ahead.store(c, {guess, touch.activity});
      last.store(c, {guess, known.w});
    });
    numbers_.reset(incidence_.sort(executor, int(std::bit_width(nowhere))));
    const auto numbers = numbers_.span();
    const auto runs = incidence_.view();
    executor.for_each(numbers.size(),
                      [=] PLIANT_LAMBDA(std::size_t t) { numbers.store(t, std::uint32_t(runs.target(t))); });
    std::vector<std::uint32_t> counts = counts_below(executor, numbers, bounds, scratch_);
    sums_.reset(counts.back());
    nudges_.reset(counts.back());
    return counts;
  }

  Touched<Executor> touched(std::size_t begin, std::size_t end, std::uint32_t first_point) const {
    return {{numbers_.span().subspan(begin, end - begin), first_point},
            sums_.span().subspan(begin, end - begin),
            nudges_.span().subspan(begin, end - begin)};
  }

  /// Sums the impulses on each touched point, and moves those that move alone.
  void apply(Executor& executor, const Step<Executor>& step) {
    const auto runs = incidence_.view();
    const auto points = points_;
    const auto touches = touches_;
    const auto ahead = ahead_.span(), sums = sums_.span();
    const auto numbers = numbers_.span();
    const auto poses = step.poses;
    executor.for_each(sums.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      const std::uint32_t point = numbers[t];
      const std::int32_t grip = points.grips[point];
      const Vec4f total = grip >= 0 && poses[grip].active ? Vec4f{} : total_on(runs, touches, ahead, t),
                  free = points.free[point];
      sums.store(t, total);
      points.trial.store(point, {free.xyz + free.w * total.xyz, free.w * total.w});
    });
  }

  void improve(Executor& executor, float momentum) {
    const auto trial = points_.trial;
    const auto touches = touches_;
    const auto ahead = ahead_.span(), last = last_.span();
    executor.for_each(touches.size(), [=] PLIANT_LAMBDA(std::size_t c) {
      const Touch& touch = touches[c];
      const Vec4f now = relative_motion(trial, touch);
      if (!(now.w > 0)) {
        // Neither side can move.
        ahead.store(c, {{0, 0, 0}, touch.activity});
        return last.store(c, {});
      }
      const Vec3f impulse =
          allowed_impulse(touch, ahead[c].xyz - (touch.activity / now.w) * (now.xyz - touch.bias), last[c].w);
      ahead.store(c, {impulse + momentum * (impulse - last[c].xyz), touch.activity});
      last.store(c, {impulse, last[c].w});
    });
  }

  /// Books what colliders and grips have borne, and leaves each touched point its last velocity and its
  /// nudge.
  void close(Executor& executor, const Step<Executor>& step, const Layout<Executor>& layout) {
    const std::size_t first_particle = layout.vertex_count();
    const float cell_size = layout.cell_size;
    const auto bodies = layout.bodies;
    const auto runs = incidence_.view();
    const auto points = points_;
    const auto touches = touches_;
    const auto last = last_.span(), nudges = nudges_.span();
    const auto numbers = numbers_.span();
    forget(executor);
    const auto recalled = recalled_.span(), memory = memory_.span();
    executor.for_each(touches.size(), [=] PLIANT_LAMBDA(std::size_t c) {
      const Touch& touch = touches[c];
      const Vec4f impulse = last[c];
      if (touch.collider >= 0) step.book(touch.collider, -impulse.xyz);
      if (touch.memory < 0) return;
      const float along = dot(impulse.xyz, touch.normal),
                  time = bodies[points.points[touch.points[0]].body].credit_time;
      const float unspent =
          impulse.w + touch.friction * max(along, 0.0f) - careful_length(impulse.xyz - along * touch.normal);
      const Vec3f force = (1 - learning_rate) * recalled[c].xyz + (learning_rate / step.step) * impulse.xyz;
      const float credit = time > 0 ? exp(-step.step / time) * unspent : 0;
      // Left to fade, both would become denormal, which is slow.
      memory.store(touch.memory,
                   {largest(abs(force)) > 1e-24f ? force : splat(0.0f), credit > 1e-30f ? credit : 0});
    });
    executor.for_each(nudges.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      const std::uint32_t point = numbers[t];
      Vec4f nudge{};
      if (step.holds(points.grips[point])) {
        step.book(points.grips[point], total_on(runs, touches, last, t).xyz);
      } else if (points.free[point].w > 0) {
        points.show_velocity(point, points.trial[point].xyz);
      } else if (point >= first_particle) {
        runs.for_terms(t, [&](std::uint32_t term) {
          const Touch& touch = touches[term / 6];
          const float depth =
              -step.step * (dot(relative_motion(points.trial, touch).xyz, touch.normal) + touch.leeway);
          if (depth > nudge.w) nudge = {min(depth, longest_nudge * cell_size) * touch.normal, depth};
        });
      }
      nudges.store(t, nudge);
    });
  }

  static PLIANT_INLINE Vec4f total_on(const IncidenceView<Executor>& runs,
                                      const SpanOf<Executor, Touch>& touches,
                                      const SpanOf<Executor, Vec4f>& impulses, std::size_t t) {
    Vec4f total{};
    runs.for_terms(t, [&](std::uint32_t term) {
      const float weight = touches[term / 6].weights[term % 6];
      const Vec4f impulse = impulses[term / 6];
      total = {total.xyz + weight * impulse.xyz, total.w + abs(weight) * impulse.w};
    });
    return total;
  }

  /// The relative velocity without the bias, and the mobility.
  static PLIANT_INLINE Vec4f relative_motion(const SpanOf<Executor, Vec4f>& trial, const Touch& touch) {
    Vec4f total{};
    PLIANT_UNROLL
    for (int k = 0; k < 6; ++k) {
      if (touch.weights[k] == 0) continue;
      const Vec4f point = trial[touch.points[k]];
      total = {total.xyz + touch.weights[k] * point.xyz, total.w + abs(touch.weights[k]) * point.w};
    }
    return total;
  }

 private:
  PointView<Executor> points_{};
  SpanOf<Executor, Touch> touches_;
  Incidence<Executor> incidence_;
  BufferOf<Executor, Vec4f> ahead_;  ///< each contact's extrapolated impulse, and its activity
  BufferOf<Executor, Vec4f> last_;   ///< its impulse, and the friction that it had in hand
  BufferOf<Executor, Vec4f> memory_, recalled_, sums_, nudges_;
  BufferOf<Executor, std::uint32_t> numbers_, scratch_;
};

}  // namespace pliant::contact
