// MPM against conservation laws and closed forms.

#include "support/scenes.hpp"

namespace pliant::test {
namespace {

constexpr double g = 9.81;

std::vector<SimulationOptions> real_backends_and_reference() {
  std::vector<SimulationOptions> all = real_backends();
  all.push_back({.backend = "reference"});
  return all;
}

TEST(Mechanics, ASpinningBodyKeepsItsMomenta) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.025, gravity = [0, 0, 0], time_step = 5e-4, fps = 2 }
    [[bodies]]
    material = "jelly"
    shape = { type = "box", min = [-0.06, -0.03, -0.04], max = [0.06, 0.03, 0.04] }
    velocity = [0.3, -0.2, 0.1]
    angular_velocity = [4, 11, -7]
  )");
  for (const SimulationOptions& options : all_backends()) {
    Simulation simulation(scene, options);
    const BodyStatistics start = simulation.statistics()[0];
    simulation.advance_frame();
    const BodyStatistics& end = simulation.statistics()[0];
    const auto drift = [&](auto member) {
      return length(vec(end.*member) - vec(start.*member)) / length(vec(start.*member));
    };
    EXPECT_EQ(simulation.effort().steps, 1000);
    EXPECT_LT(measured("linear " + label(options), drift(&BodyStatistics::momentum)), 1e-4);
    EXPECT_LT(measured("angular " + label(options), drift(&BodyStatistics::angular_momentum)), 1e-4);
  }
}

TEST(Mechanics, FreeFallIsAtGEvenInTheTinyStepsOfMetal) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.005, fps = 50 }
    bodies = [{ material = "metal", shape = { type = "sphere", radius = 0.008 }, velocity = [0, -3, 0] }])");
  for (const SimulationOptions& options : real_backends()) {
    const Simulation simulation = simulate(scene, 1, options);
    const BodyStatistics& body = simulation.statistics()[0];
    EXPECT_NEAR(measured("gravity", (-3 - body.momentum[1] / body.mass) / 0.02), g, 0.01 * g);
  }
}

TEST(Mechanics, DragSlowsABodyExponentially) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.02, fps = 10, drag = 10, gravity = [0, 0, 0] }
    bodies = [{ material = "jelly", shape = { type = "sphere", radius = 0.03 }, velocity = [1, 0, 0] }])");
  for (const SimulationOptions& options : real_backends_and_reference()) {
    const Simulation simulation = simulate(scene, 1, options);
    EXPECT_NEAR(simulation.statistics()[0].momentum[0] / simulation.statistics()[0].mass, std::exp(-1.0),
                1e-4);
  }
}

/// A bar of length 1 that is held at x = 0 and starts at a uniform speed. Its centre of mass is back where it
/// began after every half period.
double bar_period(double youngs_modulus, const std::string& holder, const SimulationOptions& options) {
  const double expected = 4 / std::sqrt(youngs_modulus / 1000);
  const Scene scene =
      scene_of(fmt::format(R"(
    simulation = {{ cell_size = 0.025, gravity = [0, 0, 0], fps = {} }}
    materials.m = {{ density = 1000, youngs_modulus = {}, poisson_ratio = 0 }}
    [[bodies]]
    name = "bar"
    material = "m"
    shape = {{ type = "box", min = [{}, 0, 0], max = [1, 0.05, 0.05] }}
    sampling = "grid"
    velocity = [0.01, 0, 0]
    [[{}]]
    shape = {{ type = "plane", point = [0, 0, 0], normal = [1, 0, 0] }}
    {})",
                           40 / expected, youngs_modulus, holder == "grips" ? -0.05 : 0, holder,
                           holder == "grips" ? "body = 'bar'" : "contact = 'sticky'"));
  Simulation simulation(scene, options);
  const double rest = simulation.statistics()[0].center_of_mass[0];
  double before = 0;
  while (simulation.frame() < 60) {
    simulation.advance_frame();
    const double now = simulation.statistics()[0].center_of_mass[0] - rest;
    if (before < 0 && now >= 0) return (simulation.frame() - now / (now - before)) / 40;
    before = now;
  }
  return 0;
}

TEST(Mechanics, AFixedFreeBarRingsWithItsPeriod) {
  for (const SimulationOptions& options : real_backends()) {
    for (const double modulus : {1e4, 1e6, 1e8, 2e9}) {
      for (const char* holder : {"colliders", "grips"}) {
        EXPECT_NEAR(measured(fmt::format("{} {:g}", holder, modulus), bar_period(modulus, holder, options)),
                    1, 0.02);
      }
    }
  }
  EXPECT_NEAR(bar_period(1e6, "grips", {.backend = "reference"}), 1, 0.02);
}

/// The acceleration down a 30 degree slope from 0.2 s to 0.6 s, and the distance covered in that time. Either
/// the slope is tilted and cuts across the grid, or gravity is.
std::pair<double, double> slide(double friction, bool tilt_slope, const SimulationOptions& options) {
  const Vec3d downhill = tilt_slope ? Vec3d{std::cos(pi / 6), -0.5, 0} : Vec3d{1, 0, 0};
  const Scene scene =
      scene_of(R"(
    simulation = { cell_size = 0.02, fps = 5 }
    materials.m = { density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.3 }
    bodies = [{ material = "m", shape = { type = "box", min = [0, 0, 0], max = [0.2, 0.08, 0.12] } }]
  )" + floor_toml + fmt::format("friction = {}", friction),
               tilt_slope
                   ? std::vector<std::string>{"bodies.0.rotate=[0,0,-30]", "colliders.0.rotate=[0,0,-30]"}
                   : std::vector{fmt::format("simulation.gravity=[{},{},0]", g / 2, -g * std::cos(pi / 6))});
  Simulation simulation = simulate(scene, 1, options);
  const BodyStatistics start = simulation.statistics()[0];
  while (simulation.frame() < 3) simulation.advance_frame();
  const BodyStatistics& end = simulation.statistics()[0];
  return {dot(vec(end.momentum) - vec(start.momentum), downhill) / end.mass / 0.4,
          dot(vec(end.center_of_mass) - vec(start.center_of_mass), downhill)};
}

TEST(Mechanics, ABlockOnASlopeObeysCoulomb) {
  for (const SimulationOptions& options : real_backends()) {
    for (const bool tilt_slope : {false, true}) {
      for (const double friction : {0.1, 0.4}) {
        const double expected = g * (0.5 - friction * std::cos(pi / 6));
        EXPECT_NEAR(measured(fmt::format("tilted {} {}", tilt_slope, friction),
                             slide(friction, tilt_slope, options).first / expected),
                    1, 0.03);
      }
      EXPECT_NEAR(
          measured(fmt::format("tilted {} creep", tilt_slope), slide(0.7, tilt_slope, options).second), 0,
          2e-4);
    }
  }
}

TEST(Mechanics, TheFloorCarriesTheWeightAndAGripTheRest) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.02, fps = 4, drag = 30 }
    bodies = [
      { material = "jelly", shape = { type = "box", min = [0, 0, 0], max = [0.1, 0.06, 0.1] } },
      { name = "hung", material = "rubber", shape = { type = "box", min = [1, 1, 0], max = [1.04, 1.1, 0.04] } },
    ]
    grips = [{ name = "hook", body = "hung", shape = { type = "plane", point = [0, 1.08, 0], normal = [0, -1, 0] } }]
  )" + floor_toml);
  for (const SimulationOptions& options : real_backends()) {
    const Simulation simulation = simulate(scene, 3, options);
    ASSERT_EQ(simulation.forces().size(), 2);
    EXPECT_NEAR(measured("floor", simulation.forces()[0].value[1] / (-g * 1000 * 0.1 * 0.06 * 0.1)), 1, 0.01);
    EXPECT_NEAR(measured("grip", simulation.forces()[1].value[1] / (-g * 1100 * 0.04 * 0.1 * 0.04)), 1, 0.01);
  }
}

TEST(Mechanics, HeldPointsFollowTheirGripRoundAFullTurn) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.02, fps = 4 }
    bodies = [{ name = "b", material = "jelly", shape = { type = "box", min = [0.05, 0, 0], max = [0.1, 0.04, 0.04] } }]
    grips = [{ body = "b", shape = { type = "sphere", radius = 1 }, motion = { angular_velocity = [0, 25.132741228718345, 0] } }])");
  const BodyFrame start = simulate(scene, 0).points(0), end = simulate(scene, 1).points(0);
  for (std::size_t i = 0; i < start.ids.size(); ++i) {
    ASSERT_LT(length(vec(end.positions[i]) - vec(start.positions[i])), 1e-6);
    ASSERT_NEAR(end.velocities[i][2], -8 * pi * start.positions[i][0], 1e-4);
  }
}

TEST(Mechanics, RpicDampingCalmsRingingButNotSpin) {
  const std::string text = R"(
    simulation = { cell_size = 0.02, fps = 5, gravity = [0, 0, 0] }
    bodies = [{ material = "jelly", shape = { type = "box", min = [-0.08, 0, 0], max = [0, 0.04, 0.04] }, velocity = [0.1, 0, 0] },
              { material = "jelly", shape = { type = "sphere", center = [0, 1, 0], radius = 0.04 }, angular_velocity = [0, 3, 0] }]
    colliders = [{ shape = { type = "box", min = [0, -0.2, -0.2], max = [1, 0.2, 0.2] }, contact = "sticky" }])";
  const auto energy = [&](const char* damping, int body) {
    const BodyStatistics totals =
        simulate(scene_of(text, {std::string("simulation.rpic_damping=") + damping}), 1).statistics()[body];
    return totals.kinetic_energy + totals.elastic_energy;
  };
  EXPECT_LT(energy("1", 0), 0.1 * energy("0", 0));
  EXPECT_NEAR(energy("1", 1) / energy("0", 1), 1, 0.01);
}

}  // namespace
}  // namespace pliant::test
