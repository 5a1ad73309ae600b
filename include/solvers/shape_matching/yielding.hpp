#pragma once

// Plastic flow and the test for fracture (Choi 2014, sections 3.4 and 3.5).

#include "physics/material.hpp"
#include "solvers/shape_matching/group.hpp"

namespace pliant::shape_matching {

/// One pass of one group. A group is seen before its own pull acts, and `seen_share` of the strain that it
/// sees is the one that stands for that pull.
template <class Executor, class Lanes>
class Yielding {
 public:
  using T = RealOf<Lanes>;

  PLIANT_INLINE Yielding(const View<Executor>& view, const Lanes& lanes, Members<Executor, Lanes>& members,
                         Fit<T>& fit, const T& seen_share)
      : view_(view), lanes_(lanes), members_(members), fit_(fit), seen_share_(seen_share) {}

  PLIANT_INLINE void run(float pass) {
    const auto flows = own(column::yield_strain) < T(unlimited / 2);
    const auto breaks = min(own(column::tensile_strain), own(column::fracture_strain)) < T(unlimited / 2);
    if (!any(flows) && !any(breaks)) return;

    // The first bound needs no stretch: no eigenvalue of A_qq is under the ellipsoids' part.
    if (!any(may_give(sqrt(T(2) * max(fit_.most_misfit, T(0)) / fit_.inertia))))
      return view_.columns.put(lanes_, column::overstrain, T(0));
    const Sym3<T> strain = fit_.strain();
    if (!any(may_give(sqrt(squared_norm(full(strain))))))
      return view_.columns.put(lanes_, column::overstrain, T(0));
    const SymmetricEigen<T> principal = symmetric_eigen(strain);
    Vec3<T> logarithms = each_log1p(max(principal.values, splat(T(least_stretch - 1))));
    const Vec3<T> before = logarithms;
    if (any(flows)) flow(full(strain), principal.axes, logarithms, pass);
    if (any(breaks))
      test_strength(principal.axes, before, (seen_share_ * own(column::strain_gain)) * logarithms);
  }

 private:
  PLIANT_INLINE T own(int index) const { return view_.columns.number(lanes_, index); }

  PLIANT_INLINE T hardened(int limit) const {
    return max(own(limit) + own(column::hardening) * own(column::plastic_strain), T(0));
  }

  /// False only if the group can neither flow nor crack, which for most is plain from bounds. A logarithm is
  /// at most size / (1 - size). The stretch may explain the wrong part of the misfit, and so at most double
  /// it.
  PLIANT_INLINE auto may_give(const T& size) const {
    const T strain = seen_share_ * own(column::strain_gain) * size / max(T(1) - size, T(1e-3));
    const T limit = hardened(column::yield_strain);
    return strain >= min(min(limit, hardened(column::tensile_strain)),
                         own(column::fracture_strain) - own(column::wear)) ||
           T(2) * sqrt(max(fit_.most_misfit, T(0)) / fit_.typical_spread()) >= T(bending_yield_share) * limit;
  }

  /// The part of a member's misfit, in the group's frame, that the stretch does not explain.
  PLIANT_INLINE Vec3<T> bend(const Member<T>& m, const Mat3<T>& stretch) const {
    return transpose(fit_.polar.rotation) * (m.end - fit_.center) - stretch * (m.rest - fit_.rest_center);
  }

  /// Leaves the elastic part in `logarithms`: equation 9.
  PLIANT_INLINE void flow(const Mat3<T>& strain, const Mat3<T>& axes, Vec3<T>& logarithms, float pass) {
    // With all of the swelling in it, what is left to bend keeps the volume too.
    const T unexplained = fit_.swelling - trace(strain * full(fit_.spread)) / fit_.total_spread();
    const Mat3<T> stretch = strain + diagonal(splat(T(1) + unexplained));
    T misfit(0);
    members_.for_each([&](const Member<T>& m, const Lanes&) {
      const Vec3<T> way = bend(m, stretch), twist = fit_.twist(m);
      misfit += m.mass * dot(way, way) + m.inertia * dot(twist, twist);
    });
    const T bending = sqrt(misfit / fit_.typical_spread());

    const T rate = min(T(pass) * own(column::flow_rate), T(1e9)),
            limit = hardened(column::yield_strain) / seen_share_;
    const auto flowing_share = [&](const T& size, const T& most) {
      return rate / (T(1) + rate) * max(size - most, T(0)) / (size + T(1e-20));
    };
    T share = flowing_share(own(column::strain_gain) * largest(abs(logarithms)), limit);
    const T bend_share = flowing_share(bending, T(bending_yield_share) * limit);
    if (!any(share + bend_share > T(0))) return;

    const Mat3<T> before = view_.columns.matrix(lanes_, column::plastic);
    Mat3<T> change = full(from_principal(axes, each_expm1(share * deviator(logarithms))));
    const T squared_flow = squared_norm(before + change * before);
    const T allowed = select(squared_flow > max(squared_norm(before), T(most_squared_flow)), T(0), T(1));
    share = allowed * share;
    change = allowed * change;
    const Mat3<T> after = before + change * before;
    // Rounding alone would let the determinant wander.
    view_.columns.put(lanes_, column::plastic,
                      after - (allowed * (determinant(after) - T(1)) / T(3)) * after);

    const T gained = max(share * equivalent_strain(logarithms), bend_share * bending);
    view_.columns.put(lanes_, column::plastic_strain, own(column::plastic_strain) + gained);
    view_.columns.put(lanes_, column::wear, own(column::wear) + gained);
    logarithms = logarithms - share * deviator(logarithms);
    reshape(change, stretch, bend_share);
  }

  /// Moves the rest shape, and brings the fit up to date but for its rotation.
  PLIANT_INLINE void reshape(const Mat3<T>& change, const Mat3<T>& stretch, const T& bend_share) {
    const auto& columns = view_.members.columns;
    Sym3<T> spread = zero_sum<T>();
    T overlap(0);
    members_.for_each([&](Member<T>& m, const Lanes& entry) {
      const T counts = select(m.mass > T(0), T(1), T(0)), share = counts * bend_share;
      m.rest = m.rest + change * (counts * (m.rest - fit_.rest_center)) + share * bend(m, stretch);
      columns.put(entry, member_column::rest, m.rest);
      add_square(spread, m.mass, m.rest - fit_.rest_center);
      overlap += m.mass * dot(m.end - fit_.center, fit_.polar.rotation * (m.rest - fit_.rest_center));

      const Quaternion<T> way = conjugate(normalized(m.rotation)) * fit_.turn;
      const Vec3<T> turn = (T(2) * share * sign_of(way.scalar)) * way.vector;
      const Quaternion<T> step{T(0.5) * turn, T(1)};
      const Quaternion<T> rest_turn =
          normalized(Quaternion<T>{columns.vector(entry, member_column::turn),
                                   columns.number(entry, member_column::turn + 3)} *
                     step);
      m.rotation = m.rotation * step;
      m.shortening = T(1) / squared_norm(m.rotation);
      columns.put(entry, member_column::turn, rest_turn.vector);
      columns.put(entry, member_column::turn + 3, rest_turn.scalar);
    });
    fit_.spread = spread;
    fit_.swelling = (overlap - trace(full(spread))) / fit_.total_spread();
  }

  /// Flow may leave no elastic strain to give the crack its direction, so that comes from the strain before
  /// it.
  PLIANT_INLINE void test_strength(const Mat3<T>& axes, const Vec3<T>& before, const Vec3<T>& strains) const {
    const T by_strain = (own(column::wear) + largest(abs(strains))) / own(column::fracture_strain);
    const T by_tension = largest(strains) / (hardened(column::tensile_strain) + T(1e-9));
    const T worst = max(by_strain, by_tension);
    const Vec3<T> rank = select(by_tension > by_strain, before, abs(before));
    const Vec3<T> normal =
        select(rank.z > max(rank.x, rank.y), axes.z, select(rank.y > rank.x, axes.y, axes.x));
    view_.columns.put(lanes_, column::overstrain,
                      select(fit_.total_spread() > T(least_spread) * fit_.inertia, worst, T(0)));
    view_.columns.put(lanes_, column::crack_normal, normal);
  }

  const View<Executor>& view_;
  const Lanes& lanes_;
  Members<Executor, Lanes>& members_;
  Fit<T>& fit_;
  T seen_share_;
};

}  // namespace pliant::shape_matching
