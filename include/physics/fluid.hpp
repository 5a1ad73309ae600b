#pragma once

#include "physics/material.hpp"

namespace pliant {

/// A weakly compressible Newtonian liquid: ψ = K/2 (ln J)², with a viscous stress on top.
struct Fluid {
  template <class T>
  static PLIANT_INLINE T energy(const Material& m, const T& volume_strain) {
    return T(0.5f * m.lambda) * square(volume_strain);
  }

  /// The Kirchhoff stress K ln J I + 2 η J D, where D is the symmetric part of the velocity gradient.
  /// Viscosity also resists a change of volume: the liquid holds no tension, and a thick one would otherwise
  /// open like foam.
  template <class T>
  static PLIANT_INLINE Sym3<T> stress(const Material& m, const T& volume_strain, const T& volume_ratio,
                                      const Mat3<T>& gradient) {
    const T eta = T(m.viscosity) * volume_ratio;
    const Vec3<T> normal =
        splat(T(m.lambda) * volume_strain) + (eta + eta) * Vec3<T>{gradient.x.x, gradient.y.y, gradient.z.z};
    return {normal.x,
            normal.y,
            normal.z,
            eta * (gradient.x.y + gradient.y.x),
            eta * (gradient.x.z + gradient.z.x),
            eta * (gradient.y.z + gradient.z.y)};
  }
};

}  // namespace pliant
