#pragma once

#include "physics/hencky.hpp"

namespace pliant {

/// Snow (Stomakhin et al. 2013): each principal stretch is clamped, and packing stiffens what is left.
struct Snow {
  static constexpr Plasticity kind = Plasticity::snow;
  static constexpr bool changes_volume = true;

  /// The factor exp(ξ (1 - J_P)) on both Lamé constants. It stops at e⁵, where snow has become ice, since
  /// the time step would otherwise shrink without end.
  template <class T>
  static PLIANT_INLINE T stiffening(const Material& m, const T& plastic_volume) {
    return exp(clamp(T(-m.hardening_exponent) * expm1(min(plastic_volume, T(10))), T(-30), T(5)));
  }

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    const Vec3<T> trial = strain;
    strain = min(max(trial, splat(T(m.lowest_strain))), splat(T(m.highest_strain)));

    // The clamp alone can add energy: it may shorten an axis that is long only because the other two are
    // squeezed. Then the squeezed axes give way as well. The energy is convex in their scale, so the chord
    // from 0 to 1 finds a scale that is low enough.
    const T budget = Hencky::energy(m, trial) * stiffening(m, state.volume) /
                     stiffening(m, state.volume + sum(trial - strain));
    const T energy = Hencky::energy(m, strain);
    const auto gains = energy > budget;
    if (any(gains)) {
      const Vec3<T> stretched = max(strain, splat(T(0)));
      const T relaxed = Hencky::energy(m, stretched);
      const T scale = clamp((budget - relaxed) / max(energy - relaxed, T(1e-30)), T(0), T(1));
      strain = select(gains, stretched + scale * (strain - stretched), strain);
    }
    state.volume = state.volume + sum(trial - strain);
    state.strain = state.strain + equivalent_strain(trial - strain);
  }
};

}  // namespace pliant
