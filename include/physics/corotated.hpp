#pragma once

#include "physics/material.hpp"

namespace pliant {

/// Fixed corotated elasticity (Stomakhin et al. 2012): ψ = μ Σ (σ - 1)² + λ/2 (J - 1)².
struct Corotated {
  static constexpr Elasticity kind = Elasticity::corotated;

  template <class T>
  static PLIANT_INLINE T energy(const Material& m, const Vec3<T>& strain) {
    const Vec3<T> stretch = each_expm1(strain);
    return T(m.mu) * dot(stretch, stretch) + T(0.5f * m.lambda) * square(expm1(sum(strain)));
  }

  template <class T>
  static PLIANT_INLINE Vec3<T> stress(const Material& m, const Vec3<T>& strain) {
    const Vec3<T> stretch = each_expm1(strain);
    const T swell = expm1(sum(strain));
    return T(2 * m.mu) * (stretch + times(stretch, stretch)) + splat(T(m.lambda) * (swell + swell * swell));
  }

  template <class T>
  static PLIANT_INLINE T modulus(const Material& m, const Vec3<T>& strain) {
    return T(2 * m.mu) * square(T(1) + largest(each_expm1(strain))) +
           T(max(m.lambda, 0.0f)) * square(T(1) + expm1(sum(strain)));
  }
};

}  // namespace pliant
