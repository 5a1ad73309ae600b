#pragma once

// The kernels on whole groups. Positions move only through velocities, so a pull of d towards a goal is kept
// as a change of d / pass in the velocity.

#include "solvers/shape_matching/yielding.hpp"

namespace pliant::shape_matching {

/// The share of the way to its goal that a member goes in a pass h, for a stiffness k. A sweep that goes α of
/// the way acts on smooth motion as a stiffness of α / (1 - α / 2) / h², as in over-relaxation.
template <class T>
PLIANT_INLINE T goal_share(const T& k_hh) {
  return k_hh / (T(1) + T(0.5) * k_hh);
}

/// Matches the groups of one colour, whose rows begin at `first_row`.
template <class Executor>
struct Match {
  static constexpr std::size_t slices_per_task = 1;

  View<Executor> view;
  std::size_t first_row;
  float pass;
  float damping;  ///< per radian of a group's own swing

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& given) const {
    using T = RealOf<Lanes>;
    const Lanes lanes = at_row(given, first_row + given.row);
    const T k_hh = T(pass * pass) * view.columns.number(lanes, column::stiffness);
    Members<Executor, Lanes> members(view, lanes, pass);
    Fit<T> fit = fit_group(members);
    Yielding<Executor, Lanes>(view, lanes, members, fit, T(1) / (T(1) + T(0.5) * k_hh)).run(pass);

    const T share = goal_share(k_hh);
    const T stiffer = fit.swelling_stiffness(view.columns.number(lanes, column::poisson_share));
    const T volume_share = min(goal_share(stiffer * k_hh), T(most_volume_share));
    const Mat3<T> goal = (share - (volume_share - share) * fit.swelling) * fit.polar.rotation;
    const Vec3<T> shift = share * fit.center - goal * fit.rest_center;
    const T stilled = T(damping) * sqrt(k_hh), speed = T(1) / members.travel();
    const auto aim = [&](Member<T>& m) {
      m.move = shift + goal * m.rest - share * m.end;
      m.turn = share * fit.twist(m);
      if (damping == 0) return;
      m.move = m.move - stilled * (m.end - m.start);
      m.turn = m.turn - (stilled * T(pass)) * m.spin.xyz;
    };

    const Drift<T> drift = drift_of(members, fit, aim);
    members.for_each([&](Member<T>& m, const Lanes& entry) {
      if constexpr (!Members<Executor, Lanes>::keeps) aim(m);
      const Vec3<T> push = speed * (m.move - drift.move - cross(drift.turn, m.start));
      const T counts = select(m.mass > T(0), T(1), T(0)), free = counts * m.velocity.w;
      view.scatter(lanes, entry.row, part::velocity, {m.velocity.xyz + free * push, m.velocity.w});
      view.scatter(lanes, entry.row, part::spin,
                   {m.spin.xyz + (free * T(1 / pass)) * (m.turn - drift.turn), m.spin.w});
      if (any(free < counts)) restrain(lanes, entry.row, (counts - free) * push);
    });
  }

 private:
  /// A rigid motion, about the group's own particle.
  template <class T>
  struct Drift {
    Vec3<T> move, turn;
  };

  /// The rigid motion with the momentum and the angular momentum of the members' changes (Choi 2014, section
  /// 3.3). Arms are taken from the start of the pass, so with it taken off both are kept exactly.
  template <class Lanes, class T, class Aim>
  static PLIANT_INLINE Drift<T> drift_of(Members<Executor, Lanes>& members, const Fit<T>& fit,
                                         const Aim& aim) {
    Vec3<T> center = splat(T(0)), momentum = center, turning = center;
    Sym3<T> spread = zero_sum<T>();
    members.for_each([&](Member<T>& m, const Lanes&) {
      aim(m);
      const Vec3<T> push = m.mass * m.move;
      center = center + m.mass * m.start;
      momentum = momentum + push;
      turning = turning + cross(m.start, push) + m.inertia * m.turn;
      add_square(spread, m.mass, m.start);
    });
    const T share = T(1) / fit.mass;
    center = share * center;
    add_square(spread, -fit.mass, center);
    const T total = trace(full(spread)) + fit.inertia, scale = T(1) / total;
    const Mat3<T> inertia = identity<T>() - scale * full(spread);
    const Vec3<T> turn = scale * (damped_inverse(inertia, 0) * (turning - cross(center, momentum)));
    return {share * momentum - cross(turn, center), turn};
  }

  template <class Lanes, class T>
  PLIANT_INLINE void restrain(const Lanes& lanes, std::size_t at, const Vec3<T>& push) const {
    lanes.scatter(view.restraint, view.members.parts, at,
                  Vec4<T>{lanes.gather(view.restraint, view.members.parts, at).xyz + push, T(0)});
  }
};

}  // namespace pliant::shape_matching
