#pragma once

// A group's members where their velocities would take them, and its optimal rotation and stretch (Choi 2014,
// sections 3.1 and 3.2). Sums are taken from the group's own particle, so they do not cancel in float.

#include <type_traits>

#include "physics/optimal_stretch.hpp"
#include "physics/svd.hpp"
#include "solvers/shape_matching/layout.hpp"

namespace pliant::shape_matching {

template <class T>
struct Member {
  T mass, inertia;         ///< zero without a link
  Vec3<T> start, end;      ///< of its move in the pass
  Vec3<T> rest;            ///< the paper's F_P x̄
  Quaternion<T> rotation;  ///< the one that its orientation asks of the group, a little longer than 1
  T shortening;            ///< one over its squared norm
  Vec4<T> velocity, spin;  ///< its parts
  Vec3<T> move, turn;      ///< that matching gives it in the pass
};

/// A pass goes over the members several times. SIMD lanes keep them, as gathering is their main cost. A CUDA
/// thread reads them again, as it has no room.
template <class Executor, class Lanes>
class Members {
 public:
  using T = RealOf<Lanes>;
  static constexpr bool keeps = !std::is_same_v<T, float>;

  PLIANT_INLINE Members(const View<Executor>& view, const Lanes& lanes, float pass)
      : view_(view),
        lanes_(lanes),
        first_(view.members.first(lanes.row)),
        own_(view.members.own(lanes.row)),
        origin_(view.gather(lanes, own_, part::place)),
        own_velocity_(view.gather(lanes, own_, part::velocity).xyz),
        pass_(pass),
        travel_(pass_ * view.columns.number(lanes, column::sizes_per_metre)),
        sizes_per_fixed_(T(view.metres_per_fixed) * view.columns.number(lanes, column::sizes_per_metre)) {
    if constexpr (keeps) {
      for (std::size_t at = first_, k = 0; at <= own_; at += slice_rows) read(at, kept_[k++]);
    }
  }

  /// Calls visit(member, the lanes on its entry). What it changes in the member it must also store.
  template <class Visit>
  PLIANT_INLINE void for_each(const Visit& visit) {
    for (std::size_t at = first_, k = 0; at <= own_; at += slice_rows) {
      if constexpr (!keeps) read(at, kept_[0]);
      visit(kept_[keeps ? k++ : 0], at_row(lanes_, at));
    }
  }

  /// In sizes, at 1 m/s.
  PLIANT_INLINE const T& travel() const { return travel_; }

 private:
  PLIANT_INLINE void read(std::size_t at, Member<T>& member) const {
    const Lanes entry = at_row(lanes_, at);
    const auto& columns = view_.members.columns;
    const Vec4<T> place = view_.gather(lanes_, at, part::place),
                  velocity = view_.gather(lanes_, at, part::velocity);
    const Vec4<T> spin = view_.gather(lanes_, at, part::spin),
                  turn = view_.gather(lanes_, at, part::orientation);
    const T mass = select(columns.number(entry, member_column::link) == T(linked), place.w, T(0));
    const Vec3<T> start = sizes_per_fixed_ * fixed_offset(lanes_, origin_, place);
    const Quaternion<T> rest_turn{columns.vector(entry, member_column::turn),
                                  columns.number(entry, member_column::turn + 3)};
    const Quaternion<T> rotation = turned_by(pass_ * spin.xyz, Quaternion<T>{turn.xyz, turn.w}) * rest_turn;
    member.mass = mass;
    member.inertia = T(2) * mass * spin.w;
    member.start = start;
    member.end = start + travel_ * (velocity.xyz - own_velocity_);
    member.rest = columns.vector(entry, member_column::rest);
    member.rotation = rotation;
    member.shortening = T(1) / squared_norm(rotation);
    member.velocity = velocity;
    member.spin = spin;
  }

  const View<Executor>& view_;
  Lanes lanes_;
  std::size_t first_, own_;
  Vec4<T> origin_;
  Vec3<T> own_velocity_;
  T pass_, travel_, sizes_per_fixed_;
  Member<T> kept_[keeps ? most_members : 1];
};

/// Σ m a aᵀ.
template <class T>
PLIANT_INLINE void add_square(Sym3<T>& sum, const T& mass, const Vec3<T>& a) {
  const Vec3<T> b = mass * a;
  sum = {sum.xx + b.x * a.x, sum.yy + b.y * a.y, sum.zz + b.z * a.z,
         sum.xy + b.x * a.y, sum.xz + b.x * a.z, sum.yz + b.y * a.z};
}

template <class T>
PLIANT_INLINE Sym3<T> zero_sum() {
  return {T(0), T(0), T(0), T(0), T(0), T(0)};
}

/// A group with a link spreads more than this share of its inertia. A lone particle spreads only by rounding.
inline constexpr float least_spread = 1e-3f;

/// With p and q a member's end and rest places from the centres.
template <class T>
struct Fit {
  T mass, inertia;
  Vec3<T> center, rest_center;
  Sym3<T> spread;  ///< Σ m q qᵀ, which with the ellipsoids' moments is A_qq
  Polar<T> polar;  ///< of A_pq: R and S_pq
  Quaternion<T> turn;
  /// Over all of the misfit: Σ m |p - R q|², and the like for the ellipsoids. Rounding leaves it loose by
  /// 1e-5.
  T most_misfit;
  T swelling;  ///< the uniform scale that fits best after R, less 1

  PLIANT_INLINE T total_spread() const {
    return max(spread.xx + spread.yy + spread.zz, T(least_spread) * inertia);
  }

  /// The spread along the directions in which the group has any.
  PLIANT_INLINE T typical_spread() const {
    return max(squared_norm(full(spread)) / total_spread(), T(least_spread) * inertia);
  }

  /// How much stiffer swelling is than any other misfit, for the group to show Young's modulus whether it is
  /// a lump, a plate or a rod.
  PLIANT_INLINE T swelling_stiffness(const T& poisson_share) const {
    return T(1) / (T(1) - min(total_spread() / typical_spread(), T(3)) * poisson_share);
  }

  /// S - I.
  PLIANT_INLINE Sym3<T> strain() const {
    const T own = T(0.5) * inertia;
    return optimal_strain(
        Sym3<T>{spread.xx + own, spread.yy + own, spread.zz + own, spread.xy, spread.xz, spread.yz},
        polar.stretch);
  }

  /// The turn from a member's orientation to the group's, as axis × sine.
  PLIANT_INLINE Vec3<T> twist(const Member<T>& member) const {
    const Quaternion<T> way = turn * conjugate(member.rotation);
    return ((way.scalar + way.scalar) * member.shortening) * way.vector;
  }
};

template <class Executor, class Lanes>
PLIANT_INLINE Fit<RealOf<Lanes>> fit_group(Members<Executor, Lanes>& members) {
  using T = RealOf<Lanes>;
  const Vec3<T> zero = splat(T(0));
  Fit<T> fit{T(0), T(0), zero, zero, zero_sum<T>()};
  T extent(0);
  Mat3<T> places{zero, zero, zero};
  // The rotations are summed as the squares of their quaternions.
  Sym3<T> axes = zero_sum<T>();
  Vec3<T> skew = zero;
  members.for_each([&](const Member<T>& m, const Lanes&) {
    fit.mass += m.mass;
    fit.center = fit.center + m.mass * m.end;
    fit.rest_center = fit.rest_center + m.mass * m.rest;
    places = places + outer(m.mass * m.end, m.rest);
    extent += dot(m.mass * m.end, m.end);
    add_square(fit.spread, m.mass, m.rest);
  });
  members.for_each([&](const Member<T>& m, const Lanes&) {
    fit.inertia += m.inertia;
    const T weight = m.inertia * m.shortening;
    add_square(axes, weight, m.rotation.vector);
    skew = skew + (weight * m.rotation.scalar) * m.rotation.vector;
  });
  const T share = T(1) / fit.mass;
  fit.rest_center = share * fit.rest_center;
  places = places - outer(fit.center, fit.rest_center);
  fit.center = share * fit.center;
  add_square(fit.spread, -fit.mass, fit.rest_center);

  const Mat3<T> ellipsoids =
      full(axes) + diagonal(splat(T(0.5) * fit.inertia - trace(full(axes)))) +
      Mat3<T>{{T(0), skew.z, -skew.y}, {-skew.z, T(0), skew.x}, {skew.y, -skew.x, T(0)}};
  fit.polar = polar(places + ellipsoids);
  const Mat3<T>& r = fit.polar.rotation;
  fit.most_misfit = T(1.00001) * extent - fit.mass * dot(fit.center, fit.center) + trace(full(fit.spread)) +
                    T(3.00003) * fit.inertia - T(2) * trace(full(fit.polar.stretch));
  fit.turn = quaternion_of(r);
  const T size = fit.total_spread();
  fit.swelling =
      (dot(r.x, places.x) + dot(r.y, places.y) + dot(r.z, places.z) - trace(full(fit.spread))) / size;
  return fit;
}

}  // namespace pliant::shape_matching
