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

  /// The strain of least energy in which the overstretched axes stay at their limit.
  template <class T>
  static PLIANT_INLINE Vec3<T> unloaded(const Material& m, const Vec3<T>& trial) {
    const T limit(m.highest_strain);
    const Vec3<T> held{select(trial.x > limit, T(1), T(0)), select(trial.y > limit, T(1), T(0)),
                       select(trial.z > limit, T(1), T(0))};
    const T across = T(-m.lambda) * sum(held) * limit / (T(2 * m.mu) + T(m.lambda) * (T(3) - sum(held)));
    return limit * held + clamp(across, T(m.lowest_strain), limit) * (splat(T(1)) - held);
  }

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    const Vec3<T> trial = strain;
    strain = min(max(trial, splat(T(m.lowest_strain))), splat(T(m.highest_strain)));

    // The clamp alone can add energy: it may shorten an axis that is long only because the other two are
    // squeezed. Then those give way as well, towards the strain at which they carry no stress. The energy is
    // convex along that line, so its chord finds a point that is low enough.
    const T budget = Hencky::energy(m, trial) * stiffening(m, state.volume) /
                     stiffening(m, state.volume + sum(trial - strain));
    const T energy = Hencky::energy(m, strain);
    const auto gains = energy > budget;
    if (any(gains)) {
      const Vec3<T> least = unloaded(m, trial);
      const T floor = Hencky::energy(m, least);
      const T share = clamp((budget - floor) / max(energy - floor, T(1e-30)), T(0), T(1));
      strain = select(gains, least + share * (strain - least), strain);
    }
    state.volume = state.volume + sum(trial - strain);
    state.strain = state.strain + equivalent_strain(trial - strain);
  }
};

}  // namespace pliant
