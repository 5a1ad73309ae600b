#pragma once

// The lists from which every kernel takes its materials. A new model is a header and a name here.

#include "physics/corotated.hpp"
#include "physics/drucker_prager.hpp"
#include "physics/hencky.hpp"
#include "physics/neo_hookean.hpp"
#include "physics/rankine.hpp"
#include "physics/snow.hpp"
#include "physics/von_mises.hpp"

namespace pliant {

/// Principal Kirchhoff stresses, and the modulus of the fastest wave.
template <class T>
struct PrincipalResponse {
  Vec3<T> stress;
  T modulus;
};

// The model is the same for a whole SIMD batch or CUDA block, so choosing it costs one uniform branch.

template <class... Models>
struct ElasticityList {
  template <class T>
  static PLIANT_INLINE PrincipalResponse<T> respond(const Material& m, const Vec3<T>& strain) {
    PrincipalResponse<T> response{splat(T(0)), T(0)};
    ((m.elasticity == Models::kind ? void(response = {Models::stress(m, strain), Models::modulus(m, strain)})
                                   : void()),
     ...);
    return response;
  }

  template <class T>
  static PLIANT_INLINE T energy(const Material& m, const Vec3<T>& strain) {
    return ((m.elasticity == Models::kind ? Models::energy(m, strain) : T(0)) + ...);
  }
};

template <class... Models>
struct PlasticityList {
  static PLIANT_INLINE bool changes_volume(const Material& m) {
    return ((m.plasticity == Models::kind && Models::changes_volume) || ...);
  }

  template <class T>
  static PLIANT_INLINE void project(const Material& m, Vec3<T>& strain, PlasticState<T>& state) {
    ((m.plasticity == Models::kind ? Models::project(m, strain, state) : void()), ...);
  }
};

using Elasticities = ElasticityList<Hencky, Corotated, NeoHookean>;
using Plasticities = PlasticityList<VonMises, Rankine, RankineVonMises, DruckerPrager, Snow>;

}  // namespace pliant
