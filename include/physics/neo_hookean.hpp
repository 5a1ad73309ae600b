#pragma once

#include "physics/material.hpp"

namespace pliant {

/// Compressible neo-Hookean elasticity: ψ = μ/2 (Σ σ² - 3) - μ ln J + λ/2 (ln J)².
struct NeoHookean {
  static constexpr Elasticity kind = Elasticity::neo_hookean;

  template <class T>
  static PLIANT_INLINE T energy(const Material& m, const Vec3<T>& strain) {
    const Vec3<T> doubled = T(2) * strain;
    return T(0.5f * m.mu) * sum(each_expm1(doubled) - doubled) + T(0.5f * m.lambda) * square(sum(strain));
  }

  template <class T>
  static PLIANT_INLINE Vec3<T> stress(const Material& m, const Vec3<T>& strain) {
    return T(m.mu) * each_expm1(T(2) * strain) + splat(T(m.lambda) * sum(strain));
  }

  template <class T>
  static PLIANT_INLINE T modulus(const Material& m, const Vec3<T>& strain) {
    return T(max(m.lambda, 0.0f)) + T(2 * m.mu) * (T(1) + largest(each_expm1(T(2) * strain)));
  }
};

}  // namespace pliant
