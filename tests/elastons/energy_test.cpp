#include <random>

#include "elastons/helpers.hpp"
#include "physics/elaston.hpp"

namespace pliant::test {
namespace {

const Material unit_solid = make_material({.density = 1,
                                           .youngs_modulus = 1,
                                           .poisson_ratio = 0.25,
                                           .plasticity = Plasticity::von_mises,
                                           .yield_stress = 0.01});

Moments<double> random_moments(std::mt19937& random, double size) {
  std::normal_distribution<double> normal(0, size);
  Moments<double> all{};
  for (int k = 0; k < 36; ++k) all.of[k / 9](k % 3, k / 3 % 3) = normal(random);
  return all;
}

Moments<double> plus(Moments<double> a, double scale, const Moments<double>& b) {
  for (int k = 0; k < 4; ++k) a.of[k] = a.of[k] + scale * b.of[k];
  return a;
}

double product(const Moments<double>& a, const Moments<double>& b) {
  double total = 0;
  for (int k = 0; k < 4; ++k) total += trace(transpose(a.of[k]) * b.of[k]);
  return total;
}

Moments<double> strains_of(const Moments<double>& gradient) {
  Moments<double> strain{};
  corotate(gradient, strain);
  return strain;
}

TEST(ElastonEnergy, ItsLoadsAndItsTangentAreItsDerivatives) {
  std::mt19937 random(3);
  double load_error = 0, tangent_error = 0;
  for (int trial = 0; trial < 50; ++trial) {
    Moments<double> gradient = random_moments(random, 0.15), plastic = random_moments(random, 0.1), strain{};
    for (Mat3d& each : plastic.of) each = symmetric_part(each);
    gradient.of[0] = gradient.of[0] + rotation_matrix({0.1 * trial, 1, -2}) - identity<double>();
    const Moments<double> way = random_moments(random, 1);
    const auto at = [&](double share) { return plus(strains_of(plus(gradient, share, way)), -1, plastic); };
    const auto energy = [&](double share) {
      return product(at(share), elaston_stress(unit_solid, 0.5, at(share)));
    };
    const Corotation<double> frame = corotate(gradient, strain);
    constexpr double nudge = 1e-5;
    load_error =
        std::max(load_error, std::abs(product(frame.pull_back(elaston_stress(unit_solid, 1.0, at(0))), way) -
                                      (energy(nudge) - energy(-nudge)) / (2 * nudge)));
    const Moments<double> miss =
        plus(frame.strain_change(way), -0.5 / nudge, plus(at(nudge), -1, at(-nudge)));
    tangent_error = std::max(tangent_error, std::sqrt(product(miss, miss)));
  }
  EXPECT_LT(measured("load", load_error), 1e-5);
  EXPECT_LT(measured("tangent", tangent_error), 1e-4);
}

TEST(ElastonEnergy, NoRotationStrainsIt) {
  double most = 0;
  for (int trial = 0; trial < 50; ++trial) {
    const Moments<double> strain =
        strains_of({{rotation_matrix({0.13 * trial, -0.07 * trial, 0.02 * trial}) - identity<double>()}});
    most = std::max(most, std::sqrt(product(strain, strain)));
  }
  EXPECT_LT(measured("strain", most), 1e-14);
}

TEST(ElastonFlow, ReturnsToTheYieldStressAndKeepsTheVolume) {
  Moments<double> total{}, plastic{};
  double flow = 0;
  for (int step = 1; step <= 1000; ++step) {
    const double stretch = 1 + 3e-4 * step;
    total.of[0] =
        diagonal(Vec3d{stretch, 1 / std::sqrt(stretch), 1 / std::sqrt(stretch)}) - identity<double>();
    flow += yield_elaston(unit_solid, 1, total, flow, 0.0, plastic);
  }
  const Mat3d stress = elaston_stress(unit_solid, 1.0, plus(total, -1, plastic)).of[0];
  EXPECT_NEAR(stress.x.x - stress.y.y, 0.01, 1e-4);
  // The stretching keeps the volume, so no pressure may build up.
  EXPECT_NEAR(trace(stress) / 3, 0, 2e-4);
  EXPECT_NEAR(flow, std::log(1.3), 0.02);
}

/// A block with a fin and a whisker.
const std::string three_parts = R"(
  simulation = { cell_size = 0.01, fps = 10, gravity = [0, 0, 0] }
  materials.m = { density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.3 }
  [[bodies]]
  name = "lump"
  solver = "elastons"
  material = "m"
  parts = [{ shape = { type = "box", min = [0, -0.015, -0.015], max = [0.03, 0.015, 0.015] } },
           { shape = { type = "box", min = [0.03, -0.001, -0.015], max = [0.08, 0.001, 0.015] } },
           { shape = { type = "cylinder", start = [-0.08, 0, 0], end = [0, 0, 0], radius = 0.002 } }]
)";

/// The strain that would hold the body's elastic energy.
double mean_strain(const Simulation& simulation) {
  const BodyStatistics& body = simulation.statistics()[0];
  return std::sqrt(2 * body.elastic_energy / (1e6 * body.mass / 1000));
}

TEST(RigidMotion, CostsElastonsNoEnergy) {
  const Simulation thrown =
      simulate(scene_of(three_parts, {"bodies.0.translate=[1000,0,0]", "bodies.0.velocity=[1,2,0]",
                                      "simulation.gravity=[0,-9.81,0]"}),
               2);
  EXPECT_LT(measured("thrown", mean_strain(thrown)), 1e-7);
  EXPECT_NEAR(thrown.statistics()[0].momentum[1] / thrown.statistics()[0].mass, 2 - 0.2 * 9.81, 1e-5);

  // A grip on the block turns it by more than two radians, and the fin and the whisker come to rest.
  const Simulation turned = simulate(
      scene_of(three_parts,
               {"simulation.drag=20", "simulation.cell_size=0.02", "bodies.0.spacing=0.01",
                "simulation.rpic_damping=1",
                "grips=[" + grip_between(0, 0.03, ",motion={angular_velocity=[5,7,-8],until=0.2}") + "]"}),
      16);
  EXPECT_LT(measured("turned", mean_strain(turned)), 1e-6);
}

TEST(RigidMotion, ASpinningBodyKeepsItsMomenta) {
  const Scene scene =
      scene_of(three_parts, {"bodies.0.angular_velocity=[2,1,3]", "bodies.0.velocity=[0.1,0,0]"});
  // Backward Euler itself loses ω² Δt of it in each second, which is 2.5% here.
  const BodyStatistics before = simulate(scene, 0).statistics()[0],
                       after = simulate(scene, 5).statistics()[0];
  EXPECT_LT(
      measured("momentum", length(vec(after.momentum) - vec(before.momentum)) / length(vec(before.momentum))),
      1e-5);
  EXPECT_LT(measured("angular", length(vec(after.angular_momentum) - vec(before.angular_momentum)) /
                                    length(vec(before.angular_momentum))),
            0.04);
  EXPECT_LE(after.kinetic_energy + after.elastic_energy, before.kinetic_energy);
}

}  // namespace
}  // namespace pliant::test
