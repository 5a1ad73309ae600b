#pragma once

// The materials again, for checking the fast ones: in double precision, through a full SVD, and by search or
// enumeration wherever the fast code has a closed form. Nothing here is shared with include/physics but the
// parameters.

#include <Eigen/Core>

#include "physics/material_parameters.hpp"

namespace pliant::reference {

struct MaterialState {
  Eigen::Matrix3d deformation = Eigen::Matrix3d::Identity();  ///< the elastic part
  double plastic_strain = 0;
  double plastic_volume = 0;
  double damage = 0;
};

/// Deforms the point at the velocity gradient for `step` seconds, then lets it flow and fail.
void deform(const MaterialParameters& material, double step, const Eigen::Matrix3d& gradient,
            MaterialState& state);

/// The material as an implicit step solves for it: as strong as the point is now, and unable to fail. A point
/// that has failed stays debris.
MaterialParameters without_weakening(MaterialParameters material, const MaterialState& state);

/// The material with the same stresses, but no flow in a step of no length.
MaterialParameters without_flow(MaterialParameters material);

double energy_density(const MaterialParameters& material, const MaterialState& state);

/// The elastic first Piola-Kirchhoff stress ∂ψ/∂F.
Eigen::Matrix3d piola_stress(const MaterialParameters& material, const MaterialState& state);

/// P Fᵀ, and a fluid's viscous stress.
Eigen::Matrix3d kirchhoff_stress(const MaterialParameters& material, const MaterialState& state,
                                 const Eigen::Matrix3d& gradient);

double shear_modulus(const MaterialParameters& material, const MaterialState& state);

/// The speed that limits the step, without the point's own. Explicit viscosity adds to it on a grid.
double wave_speed(const MaterialParameters& material, const MaterialState& state,
                  double cell_size = unlimited);

}  // namespace pliant::reference
