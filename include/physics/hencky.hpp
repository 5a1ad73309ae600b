#pragma once

#include "physics/material.hpp"

namespace pliant {

/// Linear elasticity in the logarithmic strain (Wang 2020, equation 3.3).
///
/// Every elasticity is a function of the principal strains ε = ln σ, where σ are the singular values of the
/// elastic deformation gradient, and has these three members.
struct Hencky {
  static constexpr Elasticity kind = Elasticity::hencky;

  /// ψ = μ |ε|² + λ/2 (tr ε)², per unit of rest volume.
  template <class T>
  static PLIANT_INLINE T energy(const Material& m, const Vec3<T>& strain) {
    return T(m.mu) * dot(strain, strain) + T(0.5f * m.lambda) * square(sum(strain));
  }

  /// The principal Kirchhoff stresses τ = ∂ψ/∂ε.
  template <class T>
  static PLIANT_INLINE Vec3<T> stress(const Material& m, const Vec3<T>& strain) {
    return T(2 * m.mu) * strain + splat(T(m.lambda) * sum(strain));
  }

  /// The modulus of the fastest wave at this strain, leaving out the part that the stress itself adds.
  template <class T>
  static PLIANT_INLINE T modulus(const Material& m, const Vec3<T>& /*strain*/) {
    return T(m.lambda + 2 * m.mu);
  }
};

}  // namespace pliant
