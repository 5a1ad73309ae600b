#pragma once

#include "physics/gaps.hpp"

namespace pliant {

/// Granular friction: √J₂ ≤ c cos φ + p sin φ, with pressure p, cohesion c and friction angle φ. Shear flow
/// keeps the volume (Klár et al. 2016). With such flow this cone gives the Mohr-Coulomb strength in plane
/// strain, so a slope stands at the angle that the user gave; Klár's wider cone overstates it.
struct DruckerPrager {
  static constexpr Plasticity kind = Plasticity::drucker_prager;
  static constexpr bool changes_volume = true;

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    const float slope = m.cone_slope * m.bulk_modulus();
    const float apex = m.cone_radius < slope * 1e3f ? m.cone_radius / slope : 1e3f;
    const T volume = open_or_close_gaps(sum(strain), T(apex), state.volume);
    // √J₂ is √3 μ times the equivalent strain.
    const T allowed = max(T(m.cone_radius) - T(slope) * volume, T(0)) * T(0.5773502691896258f / m.mu);
    const T shear = equivalent_strain(strain);
    const T flow = max(shear - allowed, T(0));
    strain = strain - (flow / max(shear, T(1e-30))) * deviator(strain) +
             splat(T(1.0 / 3) * (volume - sum(strain)));
    state.strain = state.strain + flow;
  }
};

}  // namespace pliant
