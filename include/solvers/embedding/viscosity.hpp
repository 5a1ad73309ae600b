#pragma once

// The kick of the Newmark scheme, and SPH viscosity by backward Euler (Ward 2012, section 3.5.2).
//
// A link resists only the rate at which its length changes. Ward's form, after Müller et al. 2003, resists
// any relative velocity, and so brakes a spinning body. The factor 15 makes the shear viscosity of links that
// point every way the one asked for (Español and Revenga 2003).
//
// Contacts act after viscosity, and on the touching particles alone. A thick body would sink onto those a
// little in every step, and never spring back. So viscosity sees each particle as if it had already had the
// last kick's reaction, and passes that on through the body.

#include "solvers/conjugate_gradients.hpp"
#include "solvers/embedding/layout.hpp"

namespace pliant::embedding {

template <class Executor>
struct Kick {
  View<Executor> view;
  float duration, decay;
  Vec3f gravity, wind_gain;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec3<T> change = T(duration) * (lanes.load(view.acceleration, lanes.row).xyz + cast<T>(gravity));
    const Vec3<T> velocity =
        T(decay) * (lanes.load(view.velocity, lanes.row).xyz + change) + cast<T>(wind_gain);
    const auto present = lanes.load(view.rest, lanes.row).w > T(0);
    const Vec3<T> expected = velocity + T(duration) * lanes.load(view.reaction, lanes.row).xyz;
    lanes.store(view.velocity, lanes.row, Vec4<T>{select(present, velocity, splat(T(0))), T(0)});
    lanes.store(view.reaction, lanes.row, Vec4<T>{select(present, expected, splat(T(0))), T(0)});
    lanes.store(
        view.place, lanes.row,
        Vec4<T>{lanes.load(view.place, lanes.row).xyz, view.columns.number(lanes, column::moment_share)});
  }
};

/// Volume × velocity, plus what viscosity takes of that in the kick. Each body's equations are scaled, so
/// that a thick one does not drown the others in the test for convergence.
template <class Executor>
struct ViscousProduct {
  View<Executor> view;
  float duration;

  PLIANT_INLINE float stiffness(std::size_t row) const { return 15 * duration * view.body(row).diffusion; }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE T inertia(const Lanes& lanes) const {
    return T(1 / square(1 + stiffness(lanes.row))) * lanes.load(view.rest, lanes.row).w;
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Vec3<T> gain(const Lanes& lanes, const SpanOf<Executor, Vec4f>& velocities) const {
    const Vec4<T> place = lanes.load(view.place, lanes.row);
    const Vec3<T> own = lanes.load(velocities, lanes.row).xyz;
    Vec3<T> total = splat(T(0));
    view.links.for_each(lanes.row, [&](std::size_t at) {
      const Vec4<T> other = lanes.gather(view.place, view.links.other, at);
      const Vec3<T> x = fixed_offset(lanes, place, other);
      const T parting = dot(lanes.gather(velocities, view.links.other, at).xyz - own, x);
      total = total +
              (lanes.load(view.links.weight, at) * (place.w + other.w) * parting / (dot(x, x) + T(1))) * x;
    });
    return T(stiffness(lanes.row) / square(1 + stiffness(lanes.row))) * total;
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Vec3<T> operator()(const Lanes& lanes, const SpanOf<Executor, Vec4f>& velocities) const {
    return inertia(lanes) * lanes.load(velocities, lanes.row).xyz - gain(lanes, velocities);
  }
};

/// The unknown is the change of velocity. With the mass as preconditioner every iterate keeps linear and
/// angular momentum, however early the solve stops.
template <class Executor>
struct PoseViscosity {
  ViscousProduct<Executor> product;
  cg::View<Executor> system;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    system.pose(lanes, product.gain(lanes, product.view.reaction), product.inertia(lanes));
  }
};

template <class Executor>
struct ApplyViscosity {
  SpanOf<Executor, Vec4f> velocity, reaction;
  cg::View<Executor> system;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> damped{lanes.load(velocity, lanes.row).xyz + system.result(lanes), T(0)};
    lanes.store(velocity, lanes.row, damped);
    lanes.store(reaction, lanes.row, damped);
  }
};

}  // namespace pliant::embedding
