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
  Vec3<T> result = contact == Contact::separate && leaving > T(0) ? velocity : sliding;
  if (friction > T(0)) {
    credit += friction * max(-leaving, T(0));
    const T speed = length(sliding);
    const T braking = min(credit, speed);
    if (braking > T(0)) result = result - (braking / speed) * sliding;
    credit -= braking;
  }
  return result;
}

}  // namespace pliant
