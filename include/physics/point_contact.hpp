#pragma once

// Contact at one point of bodies that can turn. Their mobility K takes an impulse there to the change of the
// relative velocity there.

#include "physics/contact.hpp"
#include "physics/matrix.hpp"

namespace pliant {

/// One body's, at `arm` from its centre of mass, if its inertia is the same about every axis.
template <class T>
PLIANT_INLINE Mat3<T> mobility(const T& inverse_mass, const T& inverse_inertia, const Vec3<T>& arm) {
  return diagonal(splat(inverse_mass + inverse_inertia * dot(arm, arm))) - outer(inverse_inertia * arm, arm);
}

/// Friction may lower the normal mobility to this share of it and no further, or a sliding contact could need
/// an impulse without bound (Painlevé's paradox).
inline constexpr double least_mobility_share = 0.25;

/// The impulse that stops the point, if Coulomb's cone holds it. Otherwise it is one on the cone that stops
/// the approach. Its side is first that of the stopping impulse, and is then turned against the slip that is
/// left.
template <class T>
PLIANT_INLINE Vec3<T> contact_impulse(Contact contact, const T& friction, const Mat3<T>& k,
                                      const Vec3<T>& normal, const Vec3<T>& velocity) {
  const T closing = -dot(velocity, normal);
  const Vec3<T> yielding = k * normal;
  const T own = dot(yielding, normal);
  const Vec3<T> leaving = (contact == Contact::slip ? closing / own : T(0)) * normal;
  if (contact != Contact::sticky && !any(closing > T(0))) return leaving;

  const T scale = T(1) / trace(k);
  const Vec3<T> stopping = -scale * (damped_inverse(scale * k, 0) * velocity);
  if (contact == Contact::sticky) return stopping;
  const auto across = [&](const Vec3<T>& a) { return a - dot(a, normal) * normal; };
  const auto on_cone = [&](const Vec3<T>& towards) {
    const Vec3<T> side = across(towards);
    const Vec3<T> edge = normal + (friction / (length(side) + T(1e-30))) * side;
    return (closing / max(dot(yielding, edge), T(least_mobility_share) * own)) * edge;
  };
  Vec3<T> impulse = stopping;
  const auto slides = length(across(stopping)) > friction * dot(stopping, normal);
  if (any(slides)) {
    const Vec3<T> first = on_cone(stopping);
    impulse = select(slides, on_cone(first - (T(2) * scale) * (velocity + k * first)), stopping);
  }
  return select(closing > T(0), impulse, leaving);
}

/// Shortened to `most`, if it is longer.
template <class T>
PLIANT_INLINE Vec3<T> capped(const Vec3<T>& a, const T& most) {
  return min(most / (length(a) + T(1e-30)), T(1)) * a;
}

}  // namespace pliant
