#pragma once

// Contact between ellipsoids. A pair may close its gap in a pass and no more, with Coulomb friction. The
// impulses come from Jacobi iterations that start from the last pass's, and in which a particle shares its
// mass among its pairs (Tonge et al. 2012). Overlaps are never pushed apart. So contact adds no
// energy, a pile comes to rest, and a fresh crack, whose ellipsoids overlap a little, does not spring open.

#include "physics/point_contact.hpp"
#include "solvers/shape_matching/pair_layout.hpp"

namespace pliant::shape_matching {

/// What the two kernels have in common.
template <class Executor>
struct PairKernel {
  View<Executor> view;
  PairView<Executor> pairs;
  float pass;

  /// Of the pairs' first or second particles.
  template <class Lanes>
  PLIANT_INLINE Vec4<RealOf<Lanes>> read(const Lanes& lanes, bool second, const SpanOf<Executor, Vec4f>& from,
                                         int which) const {
    return lanes.gather(from.subspan(which, from.size() - which), second ? pairs.seconds : pairs.firsts,
                        lanes.row);
  }

  /// Lanes without presence may hold anything, and store zeros.
  template <class Lanes, class T>
  PLIANT_INLINE void publish(const Lanes& lanes, const T& presence, const Vec3<T>& impulse,
                             const Vec3<T>& couple, const Vec3<T>& first_arm,
                             const Vec3<T>& second_arm) const {
    const auto near = presence > T(0);
    const auto put = [&](const SpanOf<Executor, Vec4f>& to, const Vec3<T>& value, const T& beside) {
      lanes.store(to, lanes.row, Vec4<T>{select(near, value, splat(T(0))), beside});
    };
    put(pairs.impulse, impulse, presence);
    put(pairs.first_torque, -(cross(first_arm, impulse) + couple), T(0));
    put(pairs.second_torque, cross(second_arm, impulse) + couple, T(0));
    put(pairs.force, T(1 / pass) * impulse, presence);
    put(pairs.couple, T(1 / pass) * couple, T(0));
  }
};

template <class Executor>
struct OpenTouches : PairKernel<Executor> {
  using Base = PairKernel<Executor>;
  using Base::view, Base::pairs, Base::pass, Base::read, Base::publish;

  float margin;  ///< m

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using T = RealOf<Lanes>;
    const Vec3<T> offset =
        T(view.metres_per_fixed) * fixed_offset(lanes, read(lanes, false, view.parts, part::place),
                                                read(lanes, true, view.parts, part::place));
    const Vec4<T> from = read(lanes, false, view.parts, part::velocity),
                  to = read(lanes, true, view.parts, part::velocity);
    const Vec4<T> along_a = read(lanes, false, view.shells, shell::along),
                  along_b = read(lanes, true, view.shells, shell::along);
    const Vec3<T> way = T(pass) * (to.xyz - from.xyz), zero = splat(T(0));
    const T distance = length(offset), reach = along_a.w + along_b.w;
    const auto in_reach = distance - reach - T(margin) < length(way) && min(along_a.w, along_b.w) > T(0) &&
                          from.w + to.w > T(0) && distance > T(1e-6) * reach;
    if (!any(in_reach)) return publish(lanes, T(0), zero, zero, zero, zero);

    const Vec4<T> across_a = read(lanes, false, view.shells, shell::across),
                  across_b = read(lanes, true, view.shells, shell::across);
    const Mat3<T> form_a = form_of(along_a, across_a), form_b = form_of(along_b, across_b);
    const Vec3<T> normal = separating_direction(form_a, form_b, offset);
    const Vec3<T> tip_a = farthest_point(form_a, normal), tip_b = offset - farthest_point(form_b, normal);
    const T gap = dot(tip_b - tip_a, normal);
    const T presence =
        select(in_reach, clamp(T(1) + (max(-dot(way, normal), T(0)) - gap) / T(margin), T(0), T(1)), T(0));

    const T friction = min(abs(across_a.w), abs(across_b.w));
    // Both push at one point, or angular momentum would be lost.
    const Vec3<T> arm = T(0.5) * (tip_a + tip_b);
    pairs.touches.put(lanes, touch::normal, normal);
    pairs.touches.put(lanes, touch::approach, T(1 / pass) * max(gap, T(0)));
    pairs.touches.put(lanes, touch::first_arm, arm);
    pairs.touches.put(lanes, touch::second_arm, arm - offset);
    pairs.touches.put(lanes, touch::friction, friction);
    pairs.touches.put(lanes, touch::rolling_arm,
                      select(min(across_a.w, across_b.w) < T(0),
                             T(jaggedness) * friction * min(along_a.w, along_b.w), T(0)));
    const T kept = presence * T(pass);
    publish(lanes, presence, kept * lanes.load(pairs.force, lanes.row).xyz,
            kept * lanes.load(pairs.couple, lanes.row).xyz, arm, arm - offset);
  }
};

template <class Executor>
struct ImproveImpulses : PairKernel<Executor> {
  using Base = PairKernel<Executor>;
  using Base::view, Base::pairs, Base::pass, Base::read, Base::publish;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using T = RealOf<Lanes>;
    const Vec4<T> last = lanes.load(pairs.impulse, lanes.row);
    if (!any(last.w > T(0))) return;
    const Vec4<T> velocity_a = read(lanes, false, view.shells, shell::velocity),
                  velocity_b = read(lanes, true, view.shells, shell::velocity);
    const Vec4<T> spin_a = read(lanes, false, view.shells, shell::spin),
                  spin_b = read(lanes, true, view.shells, shell::spin);
    const Vec3<T> normal = pairs.touches.vector(lanes, touch::normal);
    const Vec3<T> arm_a = pairs.touches.vector(lanes, touch::first_arm),
                  arm_b = pairs.touches.vector(lanes, touch::second_arm);
    const T ease = T(1) / last.w;
    const Mat3<T> k =
        ease * (mobility(velocity_a.w, spin_a.w, arm_a) + mobility(velocity_b.w, spin_b.w, arm_b));
    const Vec3<T> relative =
        velocity_b.xyz + cross(spin_b.xyz, arm_b) - velocity_a.xyz - cross(spin_a.xyz, arm_a);
    const Vec3<T> impulse =
        contact_impulse(Contact::separate, pairs.touches.number(lanes, touch::friction), k, normal,
                        relative - k * last.xyz + pairs.touches.number(lanes, touch::approach) * normal);

    const Vec3<T> rolling =
        last.w * (spin_b.xyz - spin_a.xyz) + cross(spin_a.w * arm_a + spin_b.w * arm_b, impulse - last.xyz);
    const Vec3<T> couple =
        capped(T(pass) * lanes.load(pairs.couple, lanes.row).xyz - (T(1) / (spin_a.w + spin_b.w)) * rolling,
               pairs.touches.number(lanes, touch::rolling_arm) * dot(impulse, normal));
    publish(lanes, last.w, impulse, couple, arm_a, arm_b);
  }
};

}  // namespace pliant::shape_matching
