#include "reference/material.hpp"

#include <gtest/gtest.h>

#include <Eigen/LU>

#include "support/materials.hpp"

namespace pliant::test {
namespace {

using Eigen::Matrix3d;
using reference::MaterialState;

Matrix3d to_eigen(const Mat3d& m) {
  return Matrix3d::NullaryExpr([&m](Eigen::Index i, Eigen::Index j) { return m(int(i), int(j)); });
}

Matrix3d stress_after(const MaterialParameters& material, const Eigen::Vector3d& strain,
                      MaterialState& state) {
  const Eigen::Vector3d stretch = strain.array().exp() - 1;
  reference::deform(material, 1, stretch.asDiagonal(), state);
  return reference::kirchhoff_stress(material, state, Matrix3d::Zero());
}

TEST(ReferenceMaterial, EveryStressIsTheDerivativeOfItsEnergy) {
  Random random(1);
  for (int i = 0; i < 400; ++i) {
    MaterialParameters material = solid(i % 8 < 4 ? Plasticity::none : Plasticity::snow);
    material.elasticity = Elasticity(i % 4);
    material.bulk_modulus = 2e5;
    const MaterialState state{to_eigen(random.deformation(0.5)), 0, -0.1, 0};
    const Matrix3d stress = reference::piola_stress(material, state);
    for (int k = 0; k < 9; ++k) {
      MaterialState more = state, less = state;
      more.deformation(k) += 1e-6;
      less.deformation(k) -= 1e-6;
      const double slope =
          (reference::energy_density(material, more) - reference::energy_density(material, less)) / 2e-6;
      ASSERT_NEAR(stress(k), slope, 1e-6 * stress.norm()) << i;
    }
  }
}

TEST(ReferenceMaterial, VonMisesHardensInShearAsTheClosedFormSays) {
  MaterialParameters material = solid(Plasticity::von_mises, 0.25);
  material.yield_stress = 1e4;
  material.hardening_modulus = 3e5;
  MaterialState state;
  const Matrix3d stress = stress_after(material, {0.1, -0.05, -0.05}, state);
  const double flow = (3 * 4e5 * 0.1 - 1e4) / (3 * 4e5 + 3e5);
  EXPECT_NEAR(state.plastic_strain, flow, 1e-12);
  EXPECT_NEAR(stress(0, 0) - stress(1, 1), 1e4 + 3e5 * flow, 1e-6);
}

TEST(ReferenceMaterial, RankineCapsOneTwoOrThreeStresses) {
  MaterialParameters material = solid(Plasticity::rankine, 0);
  material.tensile_strength = 1e4;
  for (const Eigen::Vector3d& strain :
       {Eigen::Vector3d(0.05, 0, -0.1), {0.05, 0.03, 0}, {0.02, 0.05, 0.03}}) {
    MaterialState state;
    EXPECT_LT((stress_after(material, strain, state).diagonal() - (1e6 * strain).cwiseMin(1e4)).norm(), 1e-6);
  }
}

TEST(ReferenceMaterial, SandShearsAtItsFrictionAngle) {
  MaterialParameters material = solid(Plasticity::drucker_prager);
  material.friction_angle = 30;
  MaterialState state;
  const Matrix3d stress = stress_after(material, {0.2 - 0.01, -0.2 - 0.01, -0.01}, state);
  EXPECT_NEAR(stress(1, 1) / stress(0, 0), 3, 1e-9);
}

TEST(ReferenceMaterial, SnowPacksBeyondItsCriticalCompression) {
  MaterialState state;
  stress_after(solid(Plasticity::snow, 0.2), {std::log(0.8), 0, 0}, state);
  EXPECT_NEAR(state.deformation.determinant(), 0.975, 1e-12);
  EXPECT_NEAR(std::exp(state.plastic_volume), 0.8 / 0.975, 1e-12);
}

}  // namespace
}  // namespace pliant::test
