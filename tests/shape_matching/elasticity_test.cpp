#include "shape_matching/helpers.hpp"

namespace pliant::test {
namespace {

TEST(FreeBody, FallsAsNewtonSays) {
  const Simulation simulation = simulate(scene_of(matched_cube, {with_gravity}), 10);
  const BodyStatistics& body = simulation.statistics()[0];
  EXPECT_NEAR(body.mass, 64, 1e-9);
  EXPECT_NEAR(body.momentum[1] / body.mass, -9.81, 1e-3);
  EXPECT_LT(body.elastic_energy, 1e-6);
}

TEST(FreeBody, TumblesAndDeformsAndKeepsItsMomenta) {
  // The first is soft enough for a step to be one pass, and the last flows and flies to pieces.
  for (const Overrides& material :
       {Overrides{"materials.m.youngs_modulus=2e4", "simulation.cfl=1"},
        Overrides{"materials.m.youngs_modulus=1e6"},
        Overrides{"materials.m.youngs_modulus=1e5", yielding, "materials.m.yield_stress=2e3",
                  "materials.m.fracture_strain=0.2"}}) {
    Overrides all{box_override(0.8, 0.5, 0.3), "bodies.0.velocity=[0.5,0.2,-0.1]",
                  "bodies.0.angular_velocity=[0.5,7,1]", "simulation.fps=60",
                  "simulation.time_step=0.016667"};
    all.insert(all.end(), material.begin(), material.end());
    for (const SimulationOptions& options : real_backends()) {
      Simulation simulation(scene_of(matched_cube, all), options);
      const BodyStatistics start = simulation.statistics()[0];
      double linear = 0, angular = 0, strain = 0;
      while (simulation.frame() < 600) {
        simulation.advance_frame();
        const BodyStatistics& now = simulation.statistics()[0];
        linear =
            std::max(linear, length(vec(now.momentum) - vec(start.momentum)) / length(vec(start.momentum)));
        angular = std::max(angular, length(vec(now.angular_momentum) - vec(start.angular_momentum)) /
                                        length(vec(start.angular_momentum)));
        strain = std::max(strain, now.elastic_energy / start.kinetic_energy);
        ASSERT_LT(now.kinetic_energy + now.elastic_energy, 1.02 * start.kinetic_energy) << material[0];
      }
      EXPECT_EQ(simulation.effort().steps, 600);
      EXPECT_GT(measured("strain " + material[0], strain), 1e-3);
      EXPECT_LT(measured("linear " + material[0], linear), 1e-3);
      EXPECT_LT(measured("angular " + material[0], angular), 1e-3);
    }
  }
}

TEST(FreeBody, IsAsExactAKilometreAwayAndAtAnyScale) {
  const auto shape_after = [](double scale, double away) {
    const Vec3d origin = splat(away);
    const BodyFrame frame =
        simulate(scene_of(matched_cube,
                          {"bodies.0.angular_velocity=[3,9,1]", fmt::format("bodies.0.scale={}", scale),
                           fmt::format("bodies.0.translate=[{0},{0},{0}]", away),
                           fmt::format("simulation.cell_size={}", 0.1 * scale),
                           fmt::format("materials.m.youngs_modulus={}", 1e5 * scale * scale)}),
                 3)
            .points(0);
    std::vector<Vec3d> places = places_of(frame);
    for (Vec3d& place : places) place = (1 / scale) * (place - origin);
    return places;
  };
  const std::vector<Vec3d> expected = shape_after(1, 0);
  for (const auto& [scale, away] :
       {std::pair(1.0, 1000.0), std::pair(1.0 / 128, 0.0), std::pair(128.0, 0.0)}) {
    const std::vector<Vec3d> found = shape_after(scale, away);
    for (std::size_t i = 0; i < found.size(); ++i)
      ASSERT_LT(length(found[i] - expected[i]), 1e-5) << scale << " " << away;
  }
}

TEST(Bar, ShowsItsYoungsModulusAndPoissonsRatio) {
  for (const double nu : {0.0, 0.3}) {
    Simulation simulation(pulled_bar(0.013, {"simulation.drag=10", "simulation.cfl=0.25",
                                             fmt::format("materials.m.poisson_ratio={}", nu)}),
                          {.backend = "cpu"});
    const std::vector<Vec3d> rest = places_of(simulation.points(0));
    while (simulation.frame() < 20) simulation.advance_frame();
    const double strain = 0.013 / bar_length, pull = simulation.forces()[0].value[0];
    EXPECT_NEAR(measured(fmt::format("modulus {}", nu), pull / (1e6 * strain * bar_section)), 1, 0.15);
    EXPECT_NEAR(simulation.forces()[1].value[0], -pull, 1e-3 * pull);
    EXPECT_NEAR(simulation.statistics()[0].elastic_energy / (pull * 0.013 / 2), 1, 0.15);

    const std::vector<Vec3d> now = places_of(simulation.points(0));
    double moved = 0, spread = 0;
    for (std::size_t i = 0; i < rest.size(); ++i) {
      if (std::abs(rest[i].x) > 0.4) continue;
      moved += (now[i].y - rest[i].y) * rest[i].y + (now[i].z - rest[i].z) * rest[i].z;
      spread += square(rest[i].y) + square(rest[i].z);
    }
    EXPECT_NEAR(measured(fmt::format("contraction {}", nu), -moved / spread / strain), nu, 0.1);
  }
}

/// The mean drop of the outer tenth of a level bar, over that of Euler and Bernoulli's beam.
double sag_over_theory(const Overrides& overrides) {
  Overrides all{box_override(1.8, 0.3, 0.3), with_gravity, "materials.m.youngs_modulus=1e7",
                "simulation.drag=2.5", "simulation.fps=60"};
  all.insert(all.end(), overrides.begin(), overrides.end());
  Simulation simulation(scene_of(matched_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "box", min = [-1, -1, -1], max = [-0.7, 1, 1] }
  )",
                                 all),
                        {.backend = "cpu"});
  const std::vector<Vec3d> rest = places_of(simulation.points(0));
  while (simulation.frame() < 240) simulation.advance_frame();
  const std::vector<Vec3d> now = places_of(simulation.points(0));
  double drop = 0, expected = 0;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const double x = rest[i].x + 0.7, span = 1.6;
    if (x < 0.9 * span) continue;
    drop += rest[i].y - now[i].y;
    expected += 9810 * x * x * (6 * span * span - 4 * span * x + x * x) / (2 * 1e7 * 0.09);
  }
  return drop / expected;
}

TEST(Bar, HalvingTheStepHardlyChangesItsSag) {
  const double automatic = sag_over_theory({});
  EXPECT_NEAR(measured("automatic", automatic), 1, 0.2);
  // Here a step is one pass, so the pass is halved too.
  EXPECT_NEAR(measured("half", sag_over_theory({"simulation.cfl=0.25"}) / automatic), 1, 0.1);
  const double sixtieth = sag_over_theory({"simulation.time_step=0.016667"});
  EXPECT_NEAR(measured("sixtieth", sixtieth / automatic), 1, 0.1);
  EXPECT_NEAR(measured("half_sixtieth", sag_over_theory({"simulation.time_step=0.008334"}) / sixtieth), 1,
              0.1);
}

TEST(Damping, StillsRingingAndLeavesRigidMotion) {
  const auto run = [](const char* damping) {
    return simulate(scene_of(matched_cube, {"materials.m.youngs_modulus=1e4",
                                            "bodies.0.angular_velocity=[0,4,0]", damping}),
                    10);
  };
  const Simulation lively = run("simulation.rpic_damping=0"), damped = run("simulation.rpic_damping=1");
  EXPECT_LT(energy_of(damped), energy_of(lively));
  EXPECT_NEAR(damped.statistics()[0].angular_momentum[1], 64 * 0.32 / 12 * 4, 0.02 * 64 * 0.32 / 12 * 4);
}

}  // namespace
}  // namespace pliant::test
