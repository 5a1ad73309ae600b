#pragma once

// Contact between ellipsoids. A pair may close its gap in a pass and no more, with Coulomb friction. The
// impulses come from Jacobi iterations that start from the last pass's, and in which a particle shares its
// mass among its pairs (Tonge et al. 2012). Fragments overlap a little at rest, so a pair may keep the
// overlap with which it first came near, and a fresh crack does not spring open.

#include "physics/point_contact.hpp"
#include "solvers/shape_matching/pair_list.hpp"

namespace pliant::shape_matching {

/// A particle's motion under the impulses so far, colliders included.
struct Trial {
  Vec3f velocity, spin;
  float inverse_mass, inverse_inertia;  ///< of the share that each of its pairs has; zero if it is held
};

struct PairPass {
  float pass;
  float margin;    ///< m
  float recovery;  ///< m/s
};

template <class Executor>
PLIANT_INLINE float open_touch(const View<Executor>& view, const PairView<Executor>& pairs,
                               const PairPass& now, std::size_t pair) {
  const std::uint32_t a = pairs.first(pair), b = pairs.second(pair);
  const Vec3f offset = cast<float>(view.position[b] - view.position[a]);
  const Vec4f first = view.part_of(a, part::velocity), second = view.part_of(b, part::velocity);
  const Vec3f way = now.pass * (second.xyz - first.xyz);
  const float distance = length(offset), reach = view.reach(a) + view.reach(b);
  if (!(distance - reach - now.margin < length(way)) || min(view.reach(a), view.reach(b)) == 0 ||
      first.w + second.w == 0 || distance < 1e-6f * reach)
    return 0;

  const Mat3f form_a = view.form(a), form_b = view.form(b);
  const Vec3f normal = separating_direction(form_a, form_b, offset);
  const Vec3f tip_a = farthest_point(form_a, normal), tip_b = offset - farthest_point(form_b, normal);
  const float gap = dot(tip_b - tip_a, normal);
  const float presence = clamp(1 + (max(-dot(way, normal), 0.0f) - gap) / now.margin, 0.0f, 1.0f);
  if (!(presence > 0)) return 0;

  const Vec4f memory = pairs.memory[pair];
  const float overlap = max(-gap, 0.0f), slack = memory.w == apart ? overlap : min(memory.w, overlap);
  const float room = (gap + slack) / now.pass;
  // Both push at one point, or angular momentum would be lost.
  const Vec3f arm = 0.5f * (tip_a + tip_b);
  pairs.touches.store(pair, {normal, room > 0 ? room : max(pair_recovery * room, -now.recovery), arm,
                             arm - offset, (presence * now.pass) * memory.xyz});
  pairs.memory.store(pair, {memory.xyz, slack});
  return presence;
}

template <class Executor>
void open_touches(Executor& executor, const View<Executor>& view, const PairView<Executor>& pairs,
                  const PairPass& now) {
  executor.for_each(pairs.keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    const float presence = open_touch(view, pairs, now, pair);
    pairs.presence.store(pair, presence);
    if (presence == 0) pairs.memory.store(pair, {{0, 0, 0}, apart});
  });
}

template <class Executor>
void improve_impulses(Executor& executor, const View<Executor>& view, const PairView<Executor>& pairs,
                      SpanOf<Executor, Trial> trials, float pass) {
  executor.for_each(pairs.keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    const float presence = pairs.presence[pair];
    if (presence == 0) return;
    Touch touch = pairs.touches[pair];
    const std::uint32_t first = pairs.first(pair), second = pairs.second(pair);
    const Trial a = trials[first], b = trials[second];
    const Mat3f k = (1 / presence) * (mobility(a.inverse_mass, a.inverse_inertia, touch.first_arm) +
                                      mobility(b.inverse_mass, b.inverse_inertia, touch.second_arm));
    const Vec3f relative =
        b.velocity + cross(b.spin, touch.second_arm) - a.velocity - cross(a.spin, touch.first_arm);
    touch.impulse =
        contact_impulse(Contact::separate, min(view.traits[first].friction, view.traits[second].friction), k,
                        touch.normal, relative - k * touch.impulse + touch.approach * touch.normal);
    pairs.touches.store(pair, touch);
    pairs.memory.store(pair, {(1 / pass) * touch.impulse, pairs.memory[pair].w});
  });
}

}  // namespace pliant::shape_matching
