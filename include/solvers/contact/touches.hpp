#pragma once

// The contacts of one step: chosen among the candidates and the colliders, and then written out in order.

#include "solvers/contact/candidates.hpp"

namespace pliant::contact {

/// The relative velocity is Σ weight × the point's velocity - bias. The source's points come first.
struct Touch {
  std::uint32_t points[6];
  float weights[6];
  Vec3f normal, bias;
  float friction;
  float activity;  ///< from 0 to 1. It fades out with the gap, so that no result jumps as a contact begins
  float leeway;    ///< the speed of approach that brings it to the end of its slop
  std::int32_t collider;  ///< or -1
  Contact kind;
  std::int32_t memory;  ///< of its probe, if it is that probe's first of its kind; or -1
};

/// Work items are the listed sources, and then, if there are colliders, all probes.
template <class Executor>
struct Toucher {
  Layout<Executor> layout;
  CandidateView<Executor> lists;
  Step<Executor> step;
  float margin, reach;
  SpanOf<Executor, std::uint32_t> chosen;  ///< beside the candidates, and then `most_touches` for each probe

  PLIANT_INLINE std::size_t first_chosen(std::size_t item) const {
    return item < lists.sources.size() ? lists.begin(lists.sources[item])
                                       : lists.targets.size() + most_touches * (item - lists.sources.size());
  }

  PLIANT_INLINE std::int32_t memory_of(std::size_t item) const {
    if (item >= lists.sources.size()) return std::int32_t(2 * (item - lists.sources.size()) + 1);
    return lists.sources[item] < layout.probes.size() ? std::int32_t(2 * lists.sources[item]) : -1;
  }

  /// From 0 to 1, by the gap that the step would leave.
  PLIANT_INLINE float nearness(const Approach& found, const Vec3f& velocity) const {
    return square(clamp(1 - (found.gap + step.step * dot(velocity, found.normal)) / margin, 0.0f, 1.0f));
  }

  PLIANT_INLINE float activity(const Approach& found, const Vec3f& velocity) const {
    return found.gap < reach ? found.fitness * nearness(found, velocity) : 0;
  }

  PLIANT_INLINE Vec3f closing(const std::uint32_t* own, const Feature& target, const Approach& found) const {
    return blend(layout.free, own, found.own_weights) - blend(layout.free, target.points, found.weights);
  }

  PLIANT_INLINE Touch touch(const std::uint32_t* own, const std::uint32_t* other, const Approach& found,
                            const Vec3f& velocity) const {
    const float overlap = -found.gap - slop(found.radii, layout.cell_size);
    const float least =
        found.gap > 0
            ? -found.gap / step.step
            : max(min(recovery * overlap / step.step, -most_rebound * dot(velocity, found.normal)), 0.0f);
    return {{own[0], own[1], own[2], other[0], other[1], other[2]},
            {found.own_weights.x, found.own_weights.y, found.own_weights.z, -found.weights.x,
             -found.weights.y, -found.weights.z},
            found.normal,
            least * found.normal,
            min(layout.bodies[layout.points[own[0]].body].friction,
                layout.bodies[layout.points[other[0]].body].friction),
            activity(found, velocity),
            -overlap / step.step,
            -1,
            Contact::separate,
            -1};
  }

  PLIANT_INLINE Touch touch_collider(const Prober<Executor>& own, std::uint32_t c) const {
    const ObstaclePose& pose = step.poses[c];
    const float cell = layout.cell_size;
    Approach found{};
    found.radii = cell * max(step.touching_distance(c, own.standoff() / cell),
                             pose.form == Form::solid ? 0 : thin_skin);
    if (pose.form == Form::thin_primitive) {
      const float girth = sum(pose.half_size) - largest(pose.half_size) - smallest(pose.half_size);
      found.radii = max(found.radii, cell * (least_collider_radius - girth));
    }
    const Vec3f velocity = blend(layout.free, own.probe.points, own.probe.weights);
    const float sight =
        (found.radii + margin + step.step * length(velocity)) / cell + step.collider_travel + holding_gap;
    const Nearest near = nearest_on_collider<true>(
        step, c, pose, pose.offset_of(step.cells_per_metre * own.point.position), sight);
    if (near.distance >= sight) return {};
    found.gap = cell * near.distance - found.radii;
    found.normal = near.normal;
    found.own_weights = own.probe.weights;
    Touch result = touch(own.probe.points, own.probe.points, found, velocity - near.velocity);
    result.activity = nearness(found, velocity - near.velocity);
    if (pose.contact != Contact::separate && found.gap < holding_gap * cell) {
      result.kind = pose.contact;
      result.activity = 1;
      result.bias = {0, 0, 0};
    }
    result.bias = result.bias + near.velocity;
    result.friction = pose.friction;
    result.collider = std::int32_t(c);
    return result;
  }

  /// Returns how many it has chosen.
  PLIANT_INLINE std::uint32_t choose(std::size_t item) const {
    std::uint32_t count = 0;
    const auto keep = [&, first = first_chosen(item)](std::uint32_t index) {
      chosen.store(first + count++, index);
    };
    if (item >= lists.sources.size()) {
      const std::size_t source = item - lists.sources.size();
      if (!layout.are_present(layout.probes[source].points)) return 0;
      const Prober<Executor> own(layout, source);
      for (std::uint32_t c = 0; c < step.collider_count && count < most_touches; ++c) {
        if (!(own.is_grain() && step.obstacles[c].cuts) && touch_collider(own, c).activity > 0) keep(c);
      }
    } else if (const std::uint32_t source = lists.sources[item]; layout.is_edge(source)) {
      choose_edges(source, [&, first = first_chosen(item)](std::uint32_t index) {
        insert_in_order(chosen, first, first + count++, index);
      });
    } else if (layout.are_present(layout.probe(source).points)) {
      choose_nearest(source, keep);
    }
    return count;
  }

  template <class Keep>
  PLIANT_INLINE void choose_edges(std::uint32_t source, const Keep& keep) const {
    const EdgeProber<Executor> own(layout, source);
    if (!layout.are_present(own.edge.points)) return;
    const EdgeSieve sieve(layout.hulls[source - layout.probes.size()], reach);
    for (std::uint32_t k = lists.begin(source), end = lists.ends[source]; k < end; ++k) {
      if (lists.targets[k] == no_target) break;
      if (!sieve.passes(layout.hulls[lists.targets[k]])) continue;
      const Feature target = layout.features[lists.targets[k]];
      const SegmentPoints<float> nearest = own.nearest(target);
      if (dot(nearest.away, nearest.away) >=
              square(own.point.radius + layout.points[target.points[0]].radius + reach) ||
          !layout.are_present(target.points))
        continue;
      const Approach found = own.approach(target, nearest);
      if (activity(found, closing(own.edge.points, target, found)) > 0) keep(lists.targets[k]);
    }
  }

  /// The nearest target stands for the rest of its body, but for what it cannot hide: a part that faces the
  /// probe from another side. Otherwise the edges between a flat surface's triangles would catch.
  template <class Keep>
  PLIANT_INLINE void choose_nearest(std::uint32_t source, const Keep& keep) const {
    const Prober<Executor> own(layout, source);
    const std::uint32_t begin = lists.begin(source), size = lists.ends[source] - begin;
    std::uint32_t bodies[most_touches];
    Vec3f normals[most_touches];
    // A bit for each candidate that may still be chosen. The last stands for all the rest.
    std::uint64_t open = ~std::uint64_t(0);
    for (int taken = 0; taken < most_touches && open != 0; ++taken) {
      Approach best{};
      std::uint32_t best_at = size, best_body = 0;
      std::uint64_t seen = 0, over = 0;
      bool are_mixed = false;
      for (std::uint32_t k = 0; k < size && lists.targets[begin + k] != no_target; ++k) {
        const std::uint64_t bit = std::uint64_t(1) << min(k, 63U);
        if ((open & bit) == 0 || !own.may_see(lists.targets[begin + k], reach, 0)) continue;
        const Feature target = layout.target(lists.targets[begin + k]);
        const std::uint32_t body = layout.points[target.points[0]].body;
        const Approach found = own.approach(target);
        bool counts = found.distance < look_distance(target.kind, found.radii, reach, layout.cell_size) &&
                      layout.are_present(target.points);
        for (int j = 0; j < taken; ++j)
          counts = counts &&
                   (bodies[j] != body || (found.is_over && dot(found.normal, normals[j]) < alike_normals));
        if (!counts) continue;
        seen |= bit;
        over |= found.is_over || k >= 63 ? bit : 0;
        are_mixed = are_mixed || (best_at < size && body != best_body);
        if (best_at < size && found.distance + found.penalty >= best.distance + best.penalty) continue;
        best = found;
        best_at = k;
        best_body = body;
      }
      if (best_at == size) return;
      bodies[taken] = best_body;
      normals[taken] = best.normal;
      open = (are_mixed ? seen : over) & ~(best_at < 63 ? std::uint64_t(1) << best_at : 0);
      const Feature target = layout.target(lists.targets[begin + best_at]);
      own.smooth(target, best);
      if (activity(best, closing(own.probe.points, target, best)) > 0) keep(lists.targets[begin + best_at]);
    }
  }

  PLIANT_INLINE Touch write(std::size_t item, std::uint32_t index) const {
    if (item >= lists.sources.size()) return touch_collider({layout, item - lists.sources.size()}, index);
    const Feature target = layout.target(index);
    if (const std::uint32_t source = lists.sources[item]; layout.is_edge(source)) {
      const EdgeProber<Executor> own(layout, source);
      const Approach found = own.approach(target, own.nearest(target));
      return touch(own.edge.points, target.points, found, closing(own.edge.points, target, found));
    }
    const Prober<Executor> own(layout, lists.sources[item]);
    Approach found = own.approach(target);
    own.smooth(target, found);
    Touch result = touch(own.probe.points, target.points, found, closing(own.probe.points, target, found));
    if (target.kind == Kind::particle || found.fitness == 0) result.leeway = float(unlimited);
    return result;
  }
};

template <class Executor>
class Touches {
 public:
  /// Waits for the device.
  SpanOf<Executor, Touch> find(Executor& executor, const Layout<Executor>& layout,
                               const CandidateView<Executor>& lists, const Step<Executor>& step,
                               const Reach& reach) {
    const std::size_t probes = step.collider_count > 0 ? layout.probes.size() : 0;
    ends_.reset(lists.sources.size() + probes);
    if (ends_.size() == 0) return {};
    chosen_.reset(lists.targets.size() + most_touches * probes);
    const Toucher<Executor> toucher{layout,           lists,         step, float(reach.margin),
                                    float(reach.gap), chosen_.span()};
    const auto ends = ends_.span();
    executor.for_each(ends.size(),
                      [=] PLIANT_LAMBDA(std::size_t item) { ends.store(item, toucher.choose(item)); });
    executor.inclusive_scan(ends);
    touches_.reset(download_one<Executor, std::uint32_t>(executor, ends, ends.size() - 1));
    const auto touches = touches_.span();
    executor.for_each(touches.size() > 0 ? ends.size() : 0, [=] PLIANT_LAMBDA(std::size_t item) {
      for (std::uint32_t begin = item > 0 ? ends[item - 1] : 0, k = begin; k < ends[item]; ++k) {
        Touch touch = toucher.write(item, toucher.chosen[toucher.first_chosen(item) + k - begin]);
        if (k == begin) touch.memory = toucher.memory_of(item);
        touches.store(k, touch);
      }
    });
    return touches;
  }

 private:
  BufferOf<Executor, std::uint32_t> ends_, chosen_;
  BufferOf<Executor, Touch> touches_;
};

}  // namespace pliant::contact
