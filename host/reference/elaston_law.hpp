#pragma once

// An elaston's strains, its energy and its flow. The moments of a gradient or a strain are four 3 × 3
// matrices side by side, or those 36 numbers in a column.

#include <Eigen/Core>

#include "physics/material_parameters.hpp"

namespace pliant::reference {

using ElastonMoments = Eigen::Matrix<double, 3, 12>;
using ElastonMatrix = Eigen::Matrix<double, 36, 36>;

Eigen::Matrix3d elaston_rotation(const ElastonMoments& gradient);
ElastonMoments elaston_strains(const ElastonMoments& gradient);
/// By central differences.
ElastonMatrix elaston_jacobian(const ElastonMoments& gradient);
/// The stretch that the turn in a change of the gradient brings, to second order.
ElastonMoments turning_strains(const ElastonMoments& gradient, const ElastonMoments& change);
/// From strains to stresses.
ElastonMatrix elaston_moduli(const MaterialParameters& material);

/// Adds to the plastic strains, and returns the equivalent strain of that.
double flow_elaston(const MaterialParameters& material, double step, const ElastonMoments& total,
                    double past_strain, double shrinkage, ElastonMoments& plastic);

}  // namespace pliant::reference
