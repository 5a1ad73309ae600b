#pragma once

#include "physics/hencky.hpp"
#include "physics/von_mises.hpp"

namespace pliant {

/// Yields in tension when the largest principal stress reaches the tensile strength (Wang 2020, 3.3.2.2).
struct Rankine {
  static constexpr Plasticity kind = Plasticity::rankine;
  static constexpr bool changes_volume = false;

  /// Caps the principal stresses at strength + hardening × flow, and returns the flow: the sum of the
  /// plastic strains along the axes that yield.
  ///
  /// If the k largest stresses yield, flow = (their sum - k strength) / (2μ + k (λ + hardening)). The true
  /// flow is the largest of these three candidates, so Wang's four cases need no sorting and no branch.
  template <class T>
  static PLIANT_INLINE T cap(const Material& m, const T& strength, float hardening, Vec3<T>& strain) {
    const Vec3<T> excess = Hencky::stress(m, strain) - splat(strength);
    const float shared = m.lambda + hardening;
    const T one = largest(excess);
    const T two = max(max(excess.x + excess.y, excess.x + excess.z), excess.y + excess.z);
    const T flow = max(max(max(one, T(0)) * T(1 / closing_rate(m, 2 * m.mu + shared)),
                           max(two, T(0)) * T(1 / closing_rate(m, 2 * m.mu + 2 * shared))),
                       max(sum(excess), T(0)) * T(1 / closing_rate(m, 2 * m.mu + 3 * shared)));
    const Vec3<T> plastic = T(0.5f / m.mu) * max(excess - splat(T(shared) * flow), splat(T(0)));
    // Its trace is the flow. Using that keeps its rounding away from a large bulk modulus.
    strain = strain - deviator(plastic) - splat(T(1.0 / 3) * flow);
    return flow;
  }

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    state.strain =
        state.strain + cap(m, hardened(m, m.tensile_strength, state.strain), m.hardening_modulus, strain);
  }
};

/// Both surfaces at once, hardened by one plastic strain. Neither return raises the other's stress measure,
/// so one after the other lands inside both.
struct RankineVonMises {
  static constexpr Plasticity kind = Plasticity::rankine_von_mises;
  static constexpr bool changes_volume = false;

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    Rankine::project(m, strain, state);
    VonMises::project(m, strain, state);
    // Softening in shear has lowered the tensile strength too.
    if (m.hardening_modulus < 0) Rankine::cap(m, hardened(m, m.tensile_strength, state.strain), 0, strain);
  }
};

}  // namespace pliant
