#include "reference/elaston_law.hpp"

#include <Eigen/LU>
#include <Eigen/SVD>

namespace pliant::reference {

Eigen::Matrix3d elaston_rotation(const ElastonMoments& gradient) {
  const Eigen::JacobiSVD<Eigen::Matrix3d> svd(Eigen::Matrix3d::Identity() + gradient.leftCols<3>(),
                                              Eigen::ComputeFullU | Eigen::ComputeFullV);
  const Eigen::Vector3d signs(1, 1, svd.matrixU().determinant() * svd.matrixV().determinant());
  return svd.matrixU() * signs.asDiagonal() * svd.matrixV().transpose();
}

ElastonMoments elaston_strains(const ElastonMoments& gradient) {
  const ElastonMoments unit = ElastonMoments::Identity();
  ElastonMoments strains = elaston_rotation(gradient).transpose() * (unit + gradient) - unit;
  for (int first = 0; first < 12; first += 3) {
    const Eigen::Matrix3d part = strains.middleCols<3>(first);
    strains.middleCols<3>(first) = (part + part.transpose()) / 2;
  }
  return strains;
}

ElastonMatrix elaston_jacobian(const ElastonMoments& gradient) {
  constexpr double nudge = 1e-5;
  ElastonMatrix jacobian;
  for (int k = 0; k < 36; ++k) {
    ElastonMoments step = ElastonMoments::Zero();
    step(k) = nudge;
    jacobian.col(k) =
        (elaston_strains(gradient + step) - elaston_strains(gradient - step)).reshaped() / (2 * nudge);
  }
  return jacobian;
}

ElastonMoments turning_strains(const ElastonMoments& gradient, const ElastonMoments& change) {
  const double share = 1e-5 / (change.norm() + 1e-100);
  const Eigen::Matrix3d turn =
      elaston_rotation(gradient).transpose() *
      (elaston_rotation(gradient + share * change) - elaston_rotation(gradient - share * change)) /
      (2 * share);
  return turn.transpose() * turn / 2 * ElastonMoments::Identity();
}

ElastonMatrix elaston_moduli(const MaterialParameters& material) {
  const double nu = material.poisson_ratio;
  const Eigen::Matrix<double, 9, 1> unit = Eigen::Matrix3d::Identity().reshaped();
  ElastonMatrix moduli = ElastonMatrix::Identity();
  for (int first = 0; first < 36; first += 9)
    moduli.block<9, 9>(first, first) += nu / (1 - 2 * nu) * unit * unit.transpose();
  return material.youngs_modulus / (1 + nu) * moduli;
}

double flow_elaston(const MaterialParameters& material, double step, const ElastonMoments& total,
                    double past_strain, double shrinkage, ElastonMoments& plastic) {
  if (material.plasticity == Plasticity::none) return 0;
  const double twice_shear = material.youngs_modulus / (1 + material.poisson_ratio);
  ElastonMoments deviator = twice_shear * (total - plastic);
  for (int first = 0; first < 12; first += 3)
    deviator.middleCols<3>(first).diagonal().array() -= deviator.middleCols<3>(first).trace() / 3;
  const double excess =
      std::sqrt(1.5) * deviator.norm() - material.yield_stress - material.hardening_modulus * past_strain;
  if (excess <= 0) return 0;
  const double flow =
      excess / (1.5 * twice_shear + material.hardening_modulus) / (1 + 1 / (material.flow_rate * step));
  ElastonMoments change = std::sqrt(1.5) * flow * deviator.normalized();
  const Eigen::Matrix3d shape = Eigen::Matrix3d::Identity() + total.leftCols<3>();
  change.leftCols<3>() -= ((shape.inverse() * change.leftCols<3>()).trace() + shrinkage * flow) / 3 * shape;
  plastic += change;
  return flow;
}

}  // namespace pliant::reference
