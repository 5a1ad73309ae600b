#include <gtest/gtest.h>

#include "physics/material_point.hpp"
#include "support/materials.hpp"

namespace pliant::test {
namespace {

Mat3d stress_at(const Material& material, const Mat3d& f, PlasticState<double> state = {},
                const Mat3d& gradient = {}) {
  Mat3d h = f - identity<double>();
  return full(update_point(material, 0, gradient, h, state).stress);
}

/// τ_ij = ∂ψ/∂L_ij, where F moves to (I + L) F.
Mat3d stress_by_differences(const Material& material, const Mat3d& f, const PlasticState<double>& state) {
  constexpr double nudge = 1e-4;
  Mat3d stress{};
  for (int k = 0; k < 9; ++k) {
    Mat3d l{};
    l(k / 3, k % 3) = nudge;
    stress(k / 3, k % 3) = (elastic_energy(material, f + l * f - identity<double>(), state) -
                            elastic_energy(material, f - l * f - identity<double>(), state)) /
                           (2 * nudge);
  }
  return stress;
}

class EachElasticity : public ::testing::TestWithParam<Elasticity> {
 protected:
  static Material material(Plasticity plasticity = Plasticity::none) {
    MaterialParameters parameters = solid(plasticity);
    parameters.elasticity = GetParam();
    return make_material(parameters);
  }
};

TEST_P(EachElasticity, StressIsTheDerivativeOfEnergy) {
  Random random(1);
  for (int i = 0; i < 500; ++i) {
    const Mat3d f = random.deformation(0.6);
    const Mat3d stress = stress_at(material(), f);
    ASSERT_LT(largest_entry(stress - stress_by_differences(material(), f, {})), 1e-3 * largest_entry(stress));
  }
}

TEST_P(EachElasticity, StressOfPackedSnowIsTheDerivativeOfEnergy) {
  Random random(2);
  const Mat3d f = random.deformation(0.007);
  const PlasticState<double> packed{0, std::log(0.9), 0};
  const Mat3d stress = stress_at(material(Plasticity::snow), f, packed);
  EXPECT_LT(largest_entry(stress - stress_by_differences(material(Plasticity::snow), f, packed)),
            1e-3 * largest_entry(stress));
  // exp(10 (1 - 0.9))
  EXPECT_LT(largest_entry(stress - std::exp(1.0) * stress_at(material(), f)), 1e-6 * largest_entry(stress));
}

TEST_P(EachElasticity, ObeysHookeAtAStrainThatFloatCouldNotAddToOne) {
  constexpr float strain = 1e-8f;
  Mat3f h = diagonal(Vec3f{strain, -0.3f * strain, -0.3f * strain});
  PlasticState<float> state{};
  const Response<float> response = update_point(material(), 0, Mat3f{}, h, state);
  EXPECT_NEAR(response.stress.xx, 1e6 * strain, 1e-4 * 1e6 * strain);
  EXPECT_NEAR(response.stress.yy, 0, 1e-4 * 1e6 * strain);
  EXPECT_NEAR(response.wave_speed, std::sqrt(1e6 * 0.7 / (1.3 * 0.4) / 1000), 1e-3);
}

TEST_P(EachElasticity, ARotationCostsNothing) {
  EXPECT_LT(largest_entry(stress_at(material(), Random(3).rotation())), 1e-6);
}

TEST_P(EachElasticity, WaveSpeedCoversTheStiffnessAlongEachAxis) {
  Random random(4);
  for (int i = 0; i < 500; ++i) {
    const Mat3d f = diagonal(splat(1.0) + each_expm1(random.vector(0.8)));
    const auto energy = [&](double s) {
      return elastic_energy(material(), diagonal(Vec3d{1 + s, 1, 1}) * f - identity<double>(), {});
    };
    const double stiffness = (energy(1e-2) - 2 * energy(0) + energy(-1e-2)) / 1e-4;
    Mat3d h = f - identity<double>();
    PlasticState<double> state{};
    ASSERT_GE(1000 * square(update_point(material(), 0, Mat3d{}, h, state).wave_speed), 0.99 * stiffness);
  }
}

TEST_P(EachElasticity, StaysFiniteWhenFlatOrInverted) {
  for (const float last : {0.0f, -0.5f}) {
    Mat3f h = diagonal(Vec3f{0, 0, last - 1});
    PlasticState<float> state{};
    EXPECT_LT(largest_entry(full(update_point(material(), 0, Mat3f{}, h, state).stress)), 1e8);
  }
}

INSTANTIATE_TEST_SUITE_P(All, EachElasticity,
                         ::testing::Values(Elasticity::hencky, Elasticity::corotated,
                                           Elasticity::neo_hookean));

const Material liquid =
    make_material({.density = 1000, .elasticity = Elasticity::fluid, .bulk_modulus = 2e5, .viscosity = 3});

TEST(Fluid, PressureIsTheDerivativeOfEnergy) {
  const auto energy = [](double stretch) { return elastic_energy(liquid, diagonal(splat(stretch - 1)), {}); };
  const double by_differences = (energy(0.9 * (1 + 1e-5)) - energy(0.9 * (1 - 1e-5))) / 2e-5;
  EXPECT_NEAR(trace(stress_at(liquid, 0.9 * identity<double>())), by_differences, 1e-2);
}

TEST(Fluid, ShearStressIsViscosityTimesShearRate) {
  Mat3d gradient{};
  gradient(0, 1) = 5;
  const Mat3d stress = stress_at(liquid, identity<double>(), {}, gradient);
  EXPECT_DOUBLE_EQ(stress(0, 1), 15);
  EXPECT_DOUBLE_EQ(stress(1, 0), 15);
  EXPECT_DOUBLE_EQ(trace(stress), 0);
}

TEST(Fluid, HoldsNoTensionAndClosesItsGapsBeforePressingBack) {
  Mat3d h{};
  PlasticState<double> state{};
  Material inviscid = liquid;
  inviscid.viscosity = 0;
  const auto pressure_after = [&](double stretch) {
    return -trace(full(update_point(inviscid, 1, (stretch - 1) * identity<double>(), h, state).stress)) / 3;
  };
  EXPECT_NEAR(pressure_after(1.1), 0, 1e-6);
  EXPECT_NEAR(pressure_after(1 / 1.1), 0, 0.1);
  EXPECT_NEAR(pressure_after(0.99), -2e5 * 3 * std::log(0.99), 0.1);
}

}  // namespace
}  // namespace pliant::test
