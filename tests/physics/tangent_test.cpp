#include "physics/tangent.hpp"

#include <gtest/gtest.h>

#include "support/materials.hpp"

namespace pliant::test {
namespace {

constexpr float trial_step = 1e-3f, no_crushing = -6;

std::vector<MaterialParameters> materials_with_a_potential() {
  std::vector<MaterialParameters> all(8, solid());
  all[1].elasticity = Elasticity::corotated;
  all[2].elasticity = Elasticity::neo_hookean;
  for (const int k : {3, 4, 5}) {
    all[k].plasticity = Plasticity::von_mises;
    all[k].yield_stress = 3e4;
  }
  all[4].hardening_modulus = 2e5;
  all[5].flow_rate = 500;
  for (const int k : {6, 7}) {
    all[k].plasticity = Plasticity::rankine;
    all[k].tensile_strength = 3e4;
  }
  all[7].hardening_modulus = -1e5;
  return all;
}

/// The tangent's error on one direction, against central differences and over the size of an elastic answer.
template <class Linearize>
double tangent_error(const Linearize& at, const Mat3d& motion, const Mat3d& direction) {
  constexpr double nudge = 1e-7;
  const Mat3d differences =
      (0.5 / nudge) * (at(motion + nudge * direction).stress - at(motion - nudge * direction).stress);
  return largest_entry(at(motion).tangent(direction) - differences) / 1e6;
}

TEST(Tangent, MatchesFiniteDifferencesOfTheStress) {
  Random random(1);
  double worst = 0;
  for (const MaterialParameters& parameters : materials_with_a_potential()) {
    for (int trial = 0; trial < 200; ++trial) {
      // Some have no strain at all, and some two equal stretches.
      const Mat3d f = trial % 10 == 0   ? random.rotation()
                      : trial % 10 == 1 ? random.rotation() * diagonal(Vec3d{1.3, 0.9, 0.9})
                                        : random.deformation(0.4);
      const Mat3d reference = random.deformation(0.5), motion = random.matrix(trial % 10 < 2 ? 0 : 0.05);
      const PlasticState<double> state{random.between(0, 0.1), 0, 0};
      const auto at = [&](const Mat3d& g) {
        return linearize_solid(make_material(parameters), trial_step, f - identity<double>(), reference, g,
                               state, no_crushing);
      };
      worst = std::max(worst, tangent_error(at, motion, random.matrix(1)));
    }
  }
  RecordProperty("worst", testing::PrintToString(worst));
  EXPECT_LT(worst, 2e-3);
}

TEST(Tangent, OfAFluidMatchesFiniteDifferences) {
  const Material water =
      make_material({.density = 1000, .elasticity = Elasticity::fluid, .bulk_modulus = 1e6, .viscosity = 50});
  Random random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const Mat3d h = diagonal(splat(random.between(-0.05, 0)));
    const PlasticState<double> state{0, trial % 2 == 0 ? 0 : 0.05, 0};
    const auto at = [&](const Mat3d& g) { return linearize_fluid(water, trial_step, h, g, state); };
    EXPECT_LT(tangent_error(at, random.matrix(0.05), random.matrix(1)), 1e-5);
  }
}

TEST(Tangent, StressIsTheGradientOfTheElasticEnergy) {
  Random random(3);
  for (const Elasticity kind : {Elasticity::hencky, Elasticity::corotated, Elasticity::neo_hookean}) {
    MaterialParameters parameters = solid();
    parameters.elasticity = kind;
    const Material m = make_material(parameters);
    const Mat3d h = random.deformation(0.4) - identity<double>(), b = random.deformation(0.5);
    const Mat3d direction = random.matrix(1);
    const auto energy = [&](double share) {
      return elastic_energy(m, h + share * direction * b, PlasticState<double>{});
    };
    const Mat3d stress = linearize_solid(m, trial_step, h, b, Mat3d{}, {}, no_crushing).stress;
    EXPECT_NEAR(trace(transpose(stress) * direction), (energy(1e-5) - energy(-1e-5)) / 2e-5, 5);
  }
}

TEST(Tangent, IsMadeSymmetricAndDefiniteForEveryPlasticity) {
  Random random(4);
  for (const Plasticity kind : {Plasticity::none, Plasticity::drucker_prager, Plasticity::snow}) {
    MaterialParameters parameters = solid(kind);
    parameters.friction_angle = 30;
    for (int trial = 0; trial < 300; ++trial) {
      const Mat3d h = random.deformation(0.6) - identity<double>(), a = random.matrix(1),
                  b = random.matrix(1);
      Tangent<double> tangent = linearize_solid(make_material(parameters), trial_step, h,
                                                identity<double>() + h, Mat3d{}, {}, no_crushing)
                                    .tangent;
      tangent.make_definite();
      EXPECT_GT(trace(transpose(a) * tangent(a)), -1);
      EXPECT_NEAR(trace(transpose(a) * tangent(b)), trace(transpose(b) * tangent(a)), 1);
    }
  }
}

TEST(Stretching, GivesAReversedAxisTheLeastStrain) {
  Random random(5);
  for (const double shortest : {0.5, 0.01, 0.0, -0.01, -0.5}) {
    const Mat3d u = random.rotation(), v = random.rotation();
    const Mat3d h = u * diagonal(Vec3d{1.4, shortest, 0.9}) * transpose(v) - identity<double>();
    const Stretching<double> parts = stretching_of(h, stretch_excess(h), std::log(0.25f));
    const Mat3d bounded = scaled_columns(parts.u, splat(1.0) + each_expm1(parts.strain)) * transpose(parts.v);
    EXPECT_LT(largest_entry(bounded - u * diagonal(Vec3d{1.4, max(shortest, 0.25), 0.9}) * transpose(v)),
              1e-5);
  }
}

}  // namespace
}  // namespace pliant::test
