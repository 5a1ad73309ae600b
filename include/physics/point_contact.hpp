#pragma once

// Contact at one point of bodies that can turn. Their mobility K takes an impulse there to the change of the
// relative velocity there.

#include "physics/contact.hpp"
#include "physics/matrix.hpp"

namespace pliant {

/// One body's, at `arm` from its centre of mass, if its inertia is the same about every axis.
template <class T>
PLIANT_INLINE Mat3<T> mobility(T inverse_mass, T inverse_inertia, const Vec3<T>& arm) {
  return diagonal(splat(inverse_mass + inverse_inertia * dot(arm, arm))) - outer(inverse_inertia * arm, arm);
}

/// Friction may lower the normal mobility to this share of it and no further, or a sliding contact could need
/// an impulse without bound (Painlevé's paradox).
inline constexpr double least_mobility_share = 0.25;

/// The impulse that stops the point if Coulomb's cone holds it. Otherwise it is the one on the cone, on the
/// same side, that stops the approach.
template <class T>
PLIANT_INLINE Vec3<T> contact_impulse(Contact contact, T friction, const Mat3<T>& k, const Vec3<T>& normal,
                                      const Vec3<T>& velocity) {
  const T leaving = dot(velocity, normal);
  const Vec3<T> yielding = k * normal;
  if (contact != Contact::sticky && leaving >= T(0))
    return (contact == Contact::slip ? -leaving / dot(yielding, normal) : T(0)) * normal;

  const T scale = T(1) / trace(k);
  const Vec3<T> stopping = -scale * (damped_inverse(scale * k, 0) * velocity);
  const T pressing = dot(stopping, normal);
  const Vec3<T> across = stopping - pressing * normal;
  const T pull = length(across);
  if (contact == Contact::sticky || pull <= friction * pressing) return stopping;
  const Vec3<T> edge = normal + (pull > T(0) ? friction / pull : T(0)) * across;
  return (-leaving / max(dot(yielding, edge), T(least_mobility_share) * dot(yielding, normal))) * edge;
}

}  // namespace pliant
