#pragma once

#include "physics/material_parameters.hpp"

namespace pliant {

/// A material's constants as the kernels use them. Stresses and moduli are in Pa.
struct Material {
  Elasticity elasticity;
  Plasticity plasticity;
  float inverse_density;
  float mu, lambda;  ///< Lamé's constants; a fluid has mu = 0 and lambda = its bulk modulus
  float viscosity;
  float yield_stress, tensile_strength, hardening_modulus;
  float cone_slope, cone_radius;        ///< Drucker-Prager: √J₂ ≤ cone_radius + cone_slope × pressure
  float lowest_strain, highest_strain;  ///< snow: the bounds on each principal strain
  float hardening_exponent;
  float flow_rate;
  float exhausted_strain;  ///< the plastic strain at which softening leaves no strength
  float fracture_strain;

  PLIANT_INLINE float bulk_modulus() const { return lambda + mu * (2.0f / 3); }
  PLIANT_INLINE bool can_fail() const { return min(exhausted_strain, fracture_strain) < float(unlimited); }
};

/// What a point remembers of its past.
template <class T>
struct PlasticState {
  T strain;  ///< equivalent plastic strain
  T volume;  ///< ln of the part of the volume ratio that is not elastic: packing below 0, gaps above
  T damage;  ///< the share of the strength that softening has taken; 1 once the point has failed
};

inline Material make_material(const MaterialParameters& p) {
  const bool fluid = p.elasticity == Elasticity::fluid;
  const double mu = p.youngs_modulus / (2 * (1 + p.poisson_ratio));
  const double angle = p.friction_angle * pi / 180;
  const double weakest = min(p.yield_stress, p.tensile_strength);
  Material m{};
  m.elasticity = p.elasticity;
  m.plasticity = p.plasticity;
  m.inverse_density = float(1 / p.density);
  m.mu = fluid ? 0 : float(mu);
  m.lambda = float(fluid ? p.bulk_modulus : 2 * mu * p.poisson_ratio / (1 - 2 * p.poisson_ratio));
  m.viscosity = float(p.viscosity);
  m.yield_stress = float(p.yield_stress);
  m.tensile_strength = float(p.tensile_strength);
  m.hardening_modulus = float(p.hardening_modulus);
  m.cone_slope = float(std::sin(angle));
  m.cone_radius = float(p.cohesion * std::cos(angle));
  m.lowest_strain = float(log1p(-p.critical_compression));
  m.highest_strain = float(log1p(p.critical_stretch));
  m.hardening_exponent = float(p.hardening_exponent);
  m.flow_rate = float(p.flow_rate);
  m.exhausted_strain =
      float(p.hardening_modulus < 0 ? min(weakest / -p.hardening_modulus, unlimited) : unlimited);
  m.fracture_strain = float(p.fracture_strain);
  return m;
}

template <class T>
PLIANT_INLINE Vec3<T> deviator(const Vec3<T>& principal) {
  return principal - splat(T(1.0 / 3) * sum(principal));
}

/// The equivalent strain √(2/3) |dev ε| of principal strains.
template <class T>
PLIANT_INLINE T equivalent_strain(const Vec3<T>& strain) {
  return T(0.816496580927726) * length(deviator(strain));
}

}  // namespace pliant
