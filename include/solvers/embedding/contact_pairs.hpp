#pragma once

// Contact between particles that have no link: those of two bodies, or of one that has folded or torn.
//
// Each is a ball of its own size. Pairs may close their gap in a step and no more, with Coulomb friction. The
// impulses come from a few Jacobi sweeps, in which a particle shares its mass among its pairs (Tonge et al.
// 2012), starting from the last step's. Overlaps are never pushed apart, so contact adds no energy.

#include "solvers/embedding/relinking.hpp"

namespace pliant::embedding {

/// The sums that pairs make for a row, in fixed point: three of velocity, and how many pairs it has.
inline constexpr int sums_per_row = 4;
inline constexpr float count_unit = 0x1p24f;

/// A pair during one kick.
struct Touch {
  Vec3f normal;    ///< from the first to the second
  float approach;  ///< the speed that closes the gap
  float presence;  ///< from 0 to 1, as the pair comes near enough to matter
  Vec3f impulse;   ///< on the second
  Vec3f change;    ///< of the impulse in the latest sweep
};

template <class Executor>
struct PairView {
  SpanOf<Executor, std::uint64_t> keys;  ///< sorted
  SpanOf<Executor, Vec3f> forces;
  SpanOf<Executor, Touch> touches;
  SpanOf<Executor, std::int64_t> sums;  ///< zero between kicks
  neighbors::PairKey key;

  PLIANT_INLINE std::uint32_t first(std::size_t pair) const { return key.first(keys[pair]); }
  PLIANT_INLINE std::uint32_t second(std::size_t pair) const { return key.second(keys[pair]); }

  PLIANT_INLINE Vec3f velocity_change(std::size_t row, float fixed_per_speed) const {
    const std::size_t at = sums_per_row * row;
    return (1 / fixed_per_speed) * Vec3f{float(sums[at]), float(sums[at + 1]), float(sums[at + 2])};
  }
};

/// In metres.
template <class Executor>
PLIANT_INLINE float contact_distance(const View<Executor>& view, std::size_t a, std::size_t b) {
  const float whole = (view.size_of(a) + view.size_of(b)) / 2;
  if (view.body_index(a) != view.body_index(b)) return whole;
  const float apart = float(view.body(a).size) * length(cast<float>(view.embedded[b] - view.embedded[a]));
  return clamp(self_contact_share * apart, least_contact_share * whole, whole);
}

/// Of two particles the larger finds the pair, as it looks farther.
template <class Executor>
void offer_world_points(Executor& executor, const View<Executor>& view, const Vec3d& origin, float skin,
                        SpanOf<Executor, Vec4f> points) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const float radius = view.rest[row].w > 0 ? square(view.size_of(row) / skin + 1) : -1;
    points.store(row, {(1 / skin) * cast<float>(view.position[row] - origin), radius});
  });
}

/// Marks in `found` each pair whose gap is under the skin.
template <class Executor>
void choose_pairs(Executor& executor, const View<Executor>& view, SpanOf<Executor, std::uint32_t> lists,
                  float skin, SpanOf<Executor, std::uint32_t> found) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    std::uint32_t mask = unlinked_entries(view.links, lists, row, [&](std::size_t at) {
      return view.links.weight[at] + view.links.target[at] > 0;
    });
    neighbors::for_each_chosen(lists, row, mask, [&](int entry, std::uint32_t other) {
      if (length(cast<float>(view.position[other] - view.position[row])) >
          contact_distance(view, row, other) + skin)
        mask &= ~(1U << entry);
    });
    found.store(row, mask);
  });
}

/// Fills a new list from sorted keys. Pairs that were listed before keep their forces.
template <class Executor>
void carry_pairs(Executor& executor, SpanOf<Executor, std::uint64_t> keys, const PairView<Executor>& old,
                 const PairView<Executor>& next) {
  executor.for_each(keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    const std::uint64_t key = keys[pair];
    const std::size_t before =
        count_leading(old.keys.size(), [&](std::size_t i) { return old.keys[i] < key; });
    next.keys.store(pair, key);
    next.forces.store(pair,
                      before < old.keys.size() && old.keys[before] == key ? old.forces[before] : splat(0.0f));
  });
}

struct PairStep {
  float step, kick;
  float margin;           ///< m
  float fixed_per_speed;  ///< for the sums
};

template <class Executor>
void open_touches(Executor& executor, const View<Executor>& view, const PairView<Executor>& pairs,
                  const PairStep& now) {
  executor.for_each(pairs.keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    const std::uint32_t a = pairs.first(pair), b = pairs.second(pair);
    const SurfacePoint<float> between =
        round_surface(cast<float>(view.position[b] - view.position[a]), contact_distance(view, a, b));
    const float closing = max(dot(view.velocity[a].xyz - view.velocity[b].xyz, between.normal), 0.0f);
    const bool both = view.rest[a].w > 0 && view.rest[b].w > 0;
    const float presence =
        both ? clamp(1 + (closing * now.step - between.distance) / now.margin, 0.0f, 1.0f) : 0;
    const Vec3f impulse = (presence * now.kick) * pairs.forces[pair];
    pairs.touches.store(pair,
                        {between.normal, max(between.distance, 0.0f) / now.step, presence, impulse, impulse});
    if (presence == 0) return pairs.forces.store(pair, {0, 0, 0});
    pairs.sums.atomic_add(sums_per_row * std::size_t(a) + 3, std::int64_t(presence * count_unit));
    pairs.sums.atomic_add(sums_per_row * std::size_t(b) + 3, std::int64_t(presence * count_unit));
  });
}

template <class Executor>
void spread_impulses(Executor& executor, const View<Executor>& view, const PairView<Executor>& pairs,
                     const PairStep& now) {
  executor.for_each(pairs.keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    const Vec3f change = pairs.touches[pair].change;
    if (!(largest(abs(change)) > 0)) return;
    for (int end = 0; end < 2; ++end) {
      const std::size_t row = end == 0 ? pairs.first(pair) : pairs.second(pair);
      const Vec3f fixed = ((end == 0 ? -1 : 1) * now.fixed_per_speed / view.relative_mass(row)) * change;
      PLIANT_UNROLL
      for (int axis = 0; axis < 3; ++axis)
        pairs.sums.atomic_add(sums_per_row * row + axis, std::int64_t(clamp(fixed[axis], -1e18f, 1e18f)));
    }
  });
}

template <class Executor>
void sweep_pairs(Executor& executor, const View<Executor>& view, const PairView<Executor>& pairs,
                 const PairStep& now) {
  executor.for_each(pairs.keys.size(), [=] PLIANT_LAMBDA(std::size_t pair) {
    if (pairs.touches[pair].presence == 0) return;
    Touch touch = pairs.touches[pair];
    const std::size_t a = pairs.first(pair), b = pairs.second(pair);
    const auto velocity = [&](std::size_t row) {
      return view.velocity[row].xyz + pairs.velocity_change(row, now.fixed_per_speed);
    };
    const auto lightness = [&](std::size_t row) {
      return max(float(pairs.sums[sums_per_row * row + 3]) / count_unit, 1.0f) / view.relative_mass(row);
    };
    const float mass = touch.presence / (lightness(a) + lightness(b));
    const Vec3f wanted = touch.impulse - mass * (velocity(b) - velocity(a) + touch.approach * touch.normal);
    const float pressing = max(dot(wanted, touch.normal), 0.0f);
    const Vec3f across = wanted - dot(wanted, touch.normal) * touch.normal;
    const float grip = min(view.body(a).friction, view.body(b).friction) * pressing;
    const Vec3f impulse =
        pressing * touch.normal + (length(across) > grip ? grip / length(across) : 1) * across;
    touch.change = impulse - touch.impulse;
    touch.impulse = impulse;
    pairs.touches.store(pair, touch);
    pairs.forces.store(pair, (1 / now.kick) * impulse);
  });
}

template <class Executor>
void close_touches(Executor& executor, const View<Executor>& view, const PairView<Executor>& pairs,
                   const PairStep& now) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    view.velocity.store(row, {view.velocity[row].xyz + pairs.velocity_change(row, now.fixed_per_speed), 0});
    for (int k = 0; k < sums_per_row; ++k) pairs.sums.store(sums_per_row * row + k, 0);
  });
}

/// Owns what PairView shows.
template <class Executor>
class ContactPairs {
 public:
  ContactPairs(Executor& executor, std::size_t rows) : key_{int(std::bit_width(rows))} {
    sums_.reset(sums_per_row * rows);
    fill(executor, sums_.span(), std::int64_t(0));
  }

  PairView<Executor> view() const {
    return {keys_.span(), forces_.span(), touches_.span(), sums_.span(), key_};
  }

  /// Leaves the pairs undefined.
  void resize(std::size_t count) {
    keys_.reset(count);
    forces_.reset(count);
    touches_.reset(count);
  }

  /// Lists the pairs whose gap is under `skin`. Places are rounded to floats from `origin`. Waits for the
  /// device.
  void find(Executor& executor, const View<Executor>& particles, const Vec3d& origin, float skin,
            neighbors::SearchSpace<Executor>& space) {
    offer_world_points(executor, particles, origin, skin, space.search.points());
    const auto lists = space.search.run(executor).lists;
    choose_pairs(executor, particles, lists, skin, space.masks.span());
    const auto keys = neighbors::sorted_pairs(executor, lists, space, key_).keys;
    const PairView<Executor> old = view();
    std::swap(keys_, old_keys_);
    std::swap(forces_, old_forces_);
    resize(keys.size());
    carry_pairs(executor, keys, old, view());
  }

  void push(Executor& executor, const View<Executor>& particles, const PairStep& now) {
    if (keys_.size() == 0) return;
    open_touches(executor, particles, view(), now);
    spread_impulses(executor, particles, view(), now);
    for (int sweep = 0; sweep < contact_iterations; ++sweep) {
      sweep_pairs(executor, particles, view(), now);
      spread_impulses(executor, particles, view(), now);
    }
    close_touches(executor, particles, view(), now);
  }

 private:
  neighbors::PairKey key_;
  BufferOf<Executor, std::uint64_t> keys_, old_keys_;
  BufferOf<Executor, Vec3f> forces_, old_forces_;
  BufferOf<Executor, Touch> touches_;
  BufferOf<Executor, std::int64_t> sums_;
};

}  // namespace pliant::embedding
