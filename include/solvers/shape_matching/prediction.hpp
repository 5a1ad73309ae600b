#pragma once

// What is done to each particle alone, before a pass and after a step.

#include "physics/symmetric_eigen.hpp"
#include "solvers/shape_matching/layout.hpp"

namespace pliant::shape_matching {

/// Adds drag and gravity, and lays out the ellipsoids, which follow the plastic flow.
template <class Executor>
struct Predict {
  View<Executor> view;
  float decay;
  Vec3f gain;  ///< m/s

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using T = RealOf<Lanes>;
    const std::size_t own = view.members.own(lanes.row);
    const T present = view.columns.number(lanes, column::present);
    const Vec4<T> velocity = view.gather(lanes, own, part::velocity),
                  spin = view.gather(lanes, own, part::spin);
    view.scatter(lanes, own, part::velocity, {present * (T(decay) * velocity.xyz + cast<T>(gain)), T(1)});
    view.scatter(lanes, own, part::spin, {(present * T(decay)) * spin.xyz, spin.w});

    const Vec4<T> turn = view.gather(lanes, own, part::orientation);
    const Mat3<T> map =
        matrix_of(Quaternion<T>{turn.xyz, turn.w}) * view.columns.matrix(lanes, column::plastic);
    const Mat3<T> half = map * view.columns.symmetric(lanes, column::rest_form);
    const Sym3<T> form = symmetric_product(half, transpose(map));
    T radius = view.columns.number(lanes, column::rest_radius);
    if (const auto flowed = view.columns.number(lanes, column::plastic_strain) > T(0); any(flowed)) {
      const T size = form.xx + form.yy + form.zz;
      const T longest =
          largest(symmetric_eigen(symmetric_product((T(1) / size) * half, transpose(map))).values);
      radius = select(flowed, sqrt(size * longest), radius);
    }
    const T friction = view.columns.number(lanes, column::friction);
    lanes.scatter(view.shells, view.members.parts, own,
                  Vec4<T>{{form.xx, form.yy, form.zz}, present * radius});
    lanes.scatter(view.shells.subspan(shell::across, view.shells.size() - shell::across), view.members.parts,
                  own,
                  Vec4<T>{{form.xy, form.xz, form.yz},
                          select(view.columns.number(lanes, column::jagged) > T(0), -friction, friction)});
  }
};

/// Finishes the cuts of the step.
template <class Executor>
struct SettleLinks {
  View<Executor> view;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using T = RealOf<Lanes>;
    T jagged(0);
    view.members.for_each_other(lanes.row, [&](std::size_t at) {
      const T link = view.members.columns.number(at_row(lanes, at), member_column::link);
      if (any(link == T(just_cut)))
        view.members.columns.put(at_row(lanes, at), member_column::link,
                                 select(link == T(just_cut), T(unlinked), link));
      jagged = select(link == T(just_cut) || link == T(unlinked), T(1), jagged);
    });
    view.columns.put(lanes, column::jagged, jagged);
  }
};

template <class Executor>
struct ReportSpeeds {
  View<Executor> view;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using T = RealOf<Lanes>;
    const auto present = view.columns.number(lanes, column::present) > T(0);
    const Vec3<T> velocity = view.gather(lanes, view.members.own(lanes.row), part::velocity).xyz;
    const T speed = length(velocity), none(-unlimited);
    lanes.raise(view.report, report::top_speed,
                select(present, select(speed < T(unlimited), speed, T(unlimited)), T(0)));
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      lanes.raise(view.report, report::highest_velocity + axis, select(present, velocity[axis], none));
      lanes.raise(view.report, report::lowest_velocity + axis, select(present, -velocity[axis], none));
    }
  }
};

}  // namespace pliant::shape_matching
