#pragma once

#include "physics/material.hpp"

namespace pliant {

/// A strength after hardening or softening.
template <class T>
PLIANT_INLINE T hardened(const Material& m, float strength, const T& plastic_strain) {
  return max(T(strength) + T(m.hardening_modulus) * plastic_strain, T(0));
}

/// How fast plastic flow closes the gap between a stress and its strength. Softening that outruns elastic
/// unloading has no solution but failure, which a tiny positive rate brings about.
PLIANT_INLINE float closing_rate(const Material& m, float rate) { return max(rate, 1e-6f * m.mu); }

/// Yields in shear when √(3/2) |dev τ| reaches the yield stress (Wang 2020, equation 3.7, with the deviator
/// taken as τ - tr τ / 3 and the bound given as a uniaxial stress).
///
/// Every plasticity has `project`, which returns trial principal strains to the yield surface, and says
/// whether it uses PlasticState::volume. The surfaces are written in Hencky's stress.
struct VonMises {
  static constexpr Plasticity kind = Plasticity::von_mises;
  static constexpr bool changes_volume = false;

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    const T shear = equivalent_strain(strain);
    const T excess = max(T(3 * m.mu) * shear - hardened(m, m.yield_stress, state.strain), T(0));
    const T flow = excess * T(1 / closing_rate(m, 3 * m.mu + m.hardening_modulus));
    strain = strain - (min(flow, shear) / max(shear, T(1e-30))) * deviator(strain);
    state.strain = state.strain + flow;
  }
};

}  // namespace pliant
