#pragma once

#include "physics/vector.hpp"

namespace pliant {

enum class Contact {
  separate,  ///< may slide and may leave
  slip,      ///< may slide, but neither enters nor leaves
  sticky     ///< moves with the collider
};

/// The velocity relative to a collider after contact. Coulomb friction takes at most `friction` times the
/// normal impulse out of the sliding velocity, and only while the material presses on the collider.
template <class T>
PLIANT_INLINE Vec3<T> contact_velocity(Contact contact, T friction, const Vec3<T>& normal,
                                       const Vec3<T>& velocity) {
  if (contact == Contact::sticky) return splat(T(0));
  const T leaving = dot(velocity, normal);
  if (contact == Contact::separate && leaving >= T(0)) return velocity;
  const Vec3<T> sliding = velocity - leaving * normal;
  const T speed = length(sliding);
  const T braking = friction * max(-leaving, T(0));
  return speed > braking ? (T(1) - braking / speed) * sliding : splat(T(0));
}

}  // namespace pliant
