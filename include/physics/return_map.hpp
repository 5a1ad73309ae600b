#pragma once

#include "physics/gaps.hpp"
#include "physics/models.hpp"

namespace pliant {

/// The parts of PlasticState that a material can change. Kernels leave the others in memory.
struct StateUse {
  bool strain, volume, damage;
};

PLIANT_INLINE StateUse state_use(const Material& m) {
  return {m.plasticity != Plasticity::none,
          m.elasticity == Elasticity::fluid || m.can_fail() || Plasticities::changes_volume(m), m.can_fail()};
}

/// The factor on the elastic moduli.
template <class T>
PLIANT_INLINE T stiffening(const Material& m, const PlasticState<T>& state) {
  return m.plasticity == Plasticity::snow ? Snow::stiffening(m, state.volume) : T(1);
}

/// Takes a solid's trial principal strains to the elastic ones that remain after `step` seconds of plastic
/// flow and damage.
template <class T>
PLIANT_INLINE void return_map(const Material& m, float step, Vec3<T>& strain, PlasticState<T>& state) {
  const Vec3<T> trial = strain;
  const PlasticState<T> before = state;
  Plasticities::project(m, strain, state);

  // Duvaut-Lions viscoplasticity: the excess over the yield surface decays at the flow rate.
  if (m.flow_rate < float(unlimited)) {
    const T share(m.flow_rate * step / (1 + m.flow_rate * step));
    strain = trial + share * (strain - trial);
    state.strain = before.strain + share * (state.strain - before.strain);
    state.volume = before.volume + share * (state.volume - before.volume);
  }
  if (!m.can_fail()) return;

  // A failed point has no strength (Wang 2020, 3.3.2.3). Wang zeroes its moduli; here it still resists
  // compression, so that debris keeps its volume.
  const auto had_failed = before.damage >= T(1);
  const auto failed = had_failed || state.strain >= T(m.exhausted_strain) ||
                      state.strain + largest(strain) >= T(m.fracture_strain);
  T gap = before.volume;
  const T debris = T(1.0 / 3) * open_or_close_gaps(sum(trial), T(0), gap);
  strain = select(failed, splat(debris), strain);
  state.strain = select(had_failed, before.strain, min(state.strain, T(m.exhausted_strain)));
  state.volume = select(failed, gap, state.volume);
  state.damage = select(failed, T(1), state.strain * T(m.hardening_modulus < 0 ? 1 / m.exhausted_strain : 0));
}

}  // namespace pliant
