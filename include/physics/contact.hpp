#pragma once

#include "physics/vector.hpp"

namespace pliant {

enum class Contact {
  separate,  ///< may slide and may leave
  slip,      ///< may slide, but neither enters nor leaves
  sticky     ///< moves with the collider
};

/// The velocity relative to a collider after contact. Pressing on the collider earns `friction` times the
/// normal change of velocity in `credit`, and Coulomb friction spends that on the sliding velocity. A caller
/// that starts from zero credit each time has Coulomb's law step by step.
template <class T>
PLIANT_INLINE Vec3<T> contact_velocity(Contact contact, T friction, const Vec3<T>& normal,
                                       const Vec3<T>& velocity, T& credit) {
  if (contact == Contact::sticky) return splat(T(0));
  const T leaving = dot(velocity, normal);
  const Vec3<T> sliding = velocity - leaving * normal;
  Vec3<T> result = contact == Contact::separate ? select(leaving > T(0), velocity, sliding) : sliding;
  if (any(friction > T(0))) {
    credit += friction * max(-leaving, T(0));
    const T speed = length(sliding);
    const T braking = min(credit, speed);
    if (any(braking > T(0))) result = select(braking > T(0), result - (braking / speed) * sliding, result);
    credit -= braking;
  }
  return result;
}

}  // namespace pliant
