#include "elastons/helpers.hpp"

namespace pliant::test {
namespace {

/// Its top is at this height.
std::string floor_at(double height, const std::string& more = {}) {
  return fmt::format("{{shape={{type=plane,point=[0,{},0],normal=[0,1,0]}}{}}}", height, more);
}

const std::string on_earth = "simulation.gravity=[0,-9.81,0]";

TEST(ElastonContact, ABlockAndASheetRestOnAFloor) {
  for (const double depth : {0.04, 0.004}) {
    Simulation simulation =
        simulate(elaston_scene({0.05, depth, 0.05},
                               {on_earth, "simulation.fps=10", "simulation.rpic_damping=0.5",
                                "colliders=[" + floor_at(-depth / 2 - 0.002, ",friction=0.5") + "]"}),
                 3);
    const BodyStatistics& body = simulation.statistics()[0];
    EXPECT_NEAR(measured(fmt::format("sunk_{}", depth), -body.center_of_mass[1] - 0.002), 0, 3e-4);
    EXPECT_NEAR(simulation.forces()[0].value[1] / (-9.81 * body.mass), 1, 0.01);
  }
}

TEST(ElastonContact, ABlockSlidesAtCoulombsRateOrSticks) {
  const auto speed = [](double friction) {
    Simulation simulation = simulate(
        elaston_scene({0.06, 0.02, 0.04},
                      {"simulation.gravity=[4,-9,0]", "simulation.fps=10",
                       "colliders=[" + floor_at(-0.01, fmt::format(",friction={}", friction)) + "]"}),
        2);
    return momentum_of(simulation).x / simulation.statistics()[0].mass;
  };
  EXPECT_NEAR(measured("sliding", speed(0.2) / (0.2 * (4 - 0.2 * 9))), 1, 0.02);
  EXPECT_LT(measured("stuck", std::abs(speed(0.6))), 1e-3);
}

TEST(ElastonContact, AStiffBlockDoesNotPassAThinPlateOrGainEnergy) {
  Simulation simulation(elaston_scene({0.04, 0.04, 0.04},
                                      {"materials.m.youngs_modulus=1e8", "bodies.0.velocity=[0,-3,0]",
                                       "bodies.0.rotate=[20,0,30]",
                                       "colliders=[{shape={type=box,min=[-1,-0.041,-1],max=[1,-0.04,1]}}]"}),
                        {.backend = "cpu"});
  EXPECT_LT(measured("energy", peak_energy_ratio(simulation, 4, 0)), 1);
  EXPECT_GT(simulation.statistics()[0].min[1], -0.04);
  EXPECT_GT(measured("rebound", momentum_of(simulation).y / simulation.statistics()[0].mass), 0.3);
}

TEST(ElastonContact, APieceRestsOnTheOneThatItWasCutFrom) {
  Simulation simulation =
      simulate(elaston_scene({0.05, 0.06, 0.05},
                             {on_earth, "simulation.fps=10",
                              "colliders=[" + floor_at(-0.03, ",friction=0.5") +
                                  ",{cuts=true,shape={type=box,min=[-1,-0.001,-1],max=[1,0.001,1]}}]"}),
               2);
  EXPECT_LT(measured("sunk", length(mean_displacement(simulation.points(0),
                                                      [](const Vec3d& at) { return at.y > 0; }))),
            1e-3);
}

TEST(ElastonGrips, LetGoWithoutAJump) {
  Simulation simulation(elaston_scene({0.12, 0.02, 0.02},
                                      {on_earth, "grips=[" + grip_between(-1, -0.04, ",release=0.05") + "]"}),
                        {.backend = "cpu"});
  while (simulation.frame() < 5) simulation.advance_frame();
  const Vec3d momentum = momentum_of(simulation);
  const double energy = energy_of(simulation, 9.81), stored = simulation.statistics()[0].elastic_energy;
  simulation.advance_frame();
  const double weight = 9.81 * simulation.statistics()[0].mass;
  EXPECT_LT(measured("momentum", length(momentum_of(simulation) - momentum + Vec3d{0, 0.01 * weight, 0}) /
                                     (0.01 * weight)),
            1e-3);
  EXPECT_LT(measured("energy", (energy_of(simulation, 9.81) - energy) / stored), 0);
}

TEST(ElastonGrips, LetGoOfAnyPartAndLeaveAFieldThatIsExact) {
  // A body that only drifts must not be strained, whichever samples the grip's edge had parted.
  for (int k = 0; k < 12; ++k) {
    const Simulation simulation = simulate(
        elaston_scene(
            {0.13, 0.002, 0.09},
            {"bodies.0.velocity=[0,0.5,0]", "bodies.0.angular_velocity=[0,0.2,0]",
             fmt::format(
                 "grips=[{{body=lump,shape={{type=sphere,center=[{},0,{}],radius=0.027}},release=0.005,"
                 "motion={{velocity=[0,0.5,0],angular_velocity=[0,0.2,0],pivot=[0,0,0]}}}}]",
                 0.009 * k - 0.05, 0.017 * (k % 5 - 2))}),
        1);
    EXPECT_LT(simulation.statistics()[0].elastic_energy, 1e-8 * simulation.statistics()[0].kinetic_energy)
        << k;
  }
}

TEST(ElastonGrips, SideBySideFeelEachOther) {
  const Simulation simulation = simulate(
      elaston_scene({0.04, 0.02, 0.02}, {"grips=[" + grip_between(-1, 0) + "," +
                                         grip_between(0, 1, ",motion={velocity=[0.001,0,0]}") + "]"}),
      1);
  EXPECT_GT(simulation.forces()[0].value[0], 0.1);
  EXPECT_NEAR(simulation.forces()[1].value[0], -simulation.forces()[0].value[0], 0.01);
}

TEST(ElastonRemoval, TakesTheMassOfWhatLeavesAndMayTakeAll) {
  Simulation simulation(elaston_scene({0.06, 0.03, 0.03}, {"bodies.0.velocity=[1,0,0]",
                                                           "domain={min=[-1,-1,-1],max=[0.04,1,1]}"}),
                        {.backend = "cpu"});
  const double mass = simulation.statistics()[0].mass;
  while (simulation.frame() < 4) simulation.advance_frame();
  EXPECT_NEAR(simulation.statistics()[0].mass, mass / 2, 1e-12);
  EXPECT_NEAR(momentum_of(simulation).x, mass / 2, 1e-6);
  while (simulation.frame() < 9) simulation.advance_frame();
  EXPECT_EQ(simulation.statistics()[0].points, 0);
  EXPECT_TRUE(simulation.points(0).ids.empty());
}

}  // namespace
}  // namespace pliant::test
