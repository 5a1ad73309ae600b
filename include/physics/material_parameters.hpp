#pragma once

#include "physics/motion.hpp"

namespace pliant {

enum class Elasticity { hencky, corotated, neo_hookean, fluid };
enum class Plasticity { none, von_mises, rankine, rankine_von_mises, drucker_prager, snow };

/// A material as the user gives it, in SI units. docs/materials.md defines each quantity.
struct MaterialParameters {
  double density = 0;
  Elasticity elasticity = Elasticity::hencky;
  double youngs_modulus = 0;
  double poisson_ratio = 0;
  double bulk_modulus = 0;  ///< fluid
  double viscosity = 0;     ///< fluid

  Plasticity plasticity = Plasticity::none;
  double yield_stress = unlimited;      ///< von Mises
  double tensile_strength = unlimited;  ///< Rankine
  double hardening_modulus = 0;         ///< von Mises and Rankine
  double friction_angle = 0;            ///< Drucker-Prager, in degrees
  double cohesion = 0;                  ///< Drucker-Prager
  double critical_compression = 0.025;  ///< snow
  double critical_stretch = 0.0075;     ///< snow
  double hardening_exponent = 10;       ///< snow
  double flow_rate = unlimited;         ///< any plasticity
  double fracture_strain = unlimited;   ///< any solid
};

}  // namespace pliant
