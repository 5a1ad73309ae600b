#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

constexpr double slope_angle = 25 * pi / 180;

Scene block_on_slope(double cell_size, double friction) {
  return scene_of(fmt::format(R"(
    simulation = {{ cell_size = {0}, fps = 20 }}
    materials.m = {{ density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3 }}
    bodies = [
      {{ solver = "fem", material = "m", spacing = 0.02, friction = {1}, shape = {{ type = "box", min = [0, 0, -0.03], max = [0.08, 0.03, 0.03] }}, rotate = [0, 0, -25] }},
      {{ name = "slope", solver = "fem", material = "m", spacing = 0.02, friction = 2, shape = {{ type = "box", min = [-0.02, -0.03, -0.05], max = [0.22, 0, 0.05] }}, rotate = [0, 0, -25] }},
    ]
    grips = [{{ body = "slope", shape = {{ type = "box", min = [-1, -1, -1], max = [1, -0.029, 1] }}, rotate = [0, 0, -25] }}])",
                              cell_size, friction));
}

/// The grid is at half and at twice the mesh's edge length.
class SoftSlope : public ::testing::TestWithParam<double> {};

TEST_P(SoftSlope, ABlockSlidesAtCoulombsRate) {
  Simulation simulation = simulate(block_on_slope(GetParam(), 0.2), 1);
  const double speed = length(velocity_of(simulation, 0));
  run_to(simulation, 6);
  const double acceleration = (length(velocity_of(simulation, 0)) - speed) / 0.25;
  EXPECT_NEAR(measured("share", acceleration / (g * (std::sin(slope_angle) - 0.2 * std::cos(slope_angle)))),
              1, 0.1);
}

TEST_P(SoftSlope, ABlockStaysPutWithinTheFrictionAngle) {
  Simulation simulation = simulate(block_on_slope(GetParam(), 0.6), 6);
  const Vec3d settled = center_of(simulation, 0);
  run_to(simulation, 10);
  // The friction angle is 31°. Gravity comes on at once, so the block slips a little while it rings.
  EXPECT_LT(measured("slip", length(settled - center_of(simulate(block_on_slope(GetParam(), 0), 0), 0))),
            2e-3);
  EXPECT_LT(measured("creep", length(center_of(simulation, 0) - settled)), 1e-4);
}

INSTANTIATE_TEST_SUITE_P(Cells, SoftSlope, ::testing::Values(0.01, 0.04));

/// The share of the sand that is still on a soft slope of 20° after half a second.
double sand_left(double friction) {
  Simulation simulation = simulate(scene_of(soft + fmt::format(R"(
    simulation = {{ cell_size = 0.01, fps = 10 }}
    materials.sand = {{ preset = "sand", youngs_modulus = 5e4, friction_angle = 40 }}
    bodies = [
      {{ material = "sand", friction = 1, shape = {{ type = "box", min = [0, 0, -0.02], max = [0.04, 0.012, 0.02] }}, rotate = [0, 0, -20] }},
      {{ name = "slope", solver = "fem", material = "m", spacing = 0.03, friction = {}, shape = {{ type = "box", min = [-0.03, -0.03, -0.05], max = [0.12, 0, 0.05] }}, rotate = [0, 0, -20] }},
    ]
    grips = [{{ body = "slope", shape = {{ type = "box", min = [-1, -1, -1], max = [1, -0.029, 1] }}, rotate = [0, 0, -20] }}])",
                                                               friction)),
                                   5);
  const std::vector<Vec3d> grains = places_of(simulation.points(0));
  return double(std::ranges::count_if(grains, [](const Vec3d& p) { return p.y > -0.06; })) /
         double(grains.size());
}

TEST(Solids, SandSlidesOffAFrictionlessBodyAndStaysOnARoughOne) {
  EXPECT_EQ(measured("frictionless", sand_left(0)), 0);
  EXPECT_GT(measured("rough", sand_left(1)), 0.95);
}

class Scrambled : public ::testing::TestWithParam<int> {};

TEST_P(Scrambled, ACubeRecoversItsShape) {
  Simulation simulation(scene_of(R"(
    simulation = { cell_size = 0.025, fps = 2, gravity = [0, 0, 0], drag = 20, rpic_damping = 0.3 }
    output = { attributes = ["rest_position", "volume_ratio"] }
    materials.m = { density = 1000, youngs_modulus = 2e4, poisson_ratio = 0.3, elasticity = "corotated" }
    bodies = [{ solver = "fem", material = "m", scramble = 1, shape = { type = "box", min = [0, 0, 0], max = [0.1, 0.1, 0.1] } }])",
                                 {fmt::format("simulation.seed={}", GetParam())}),
                        {.backend = "cpu"});
  const auto worst_distance = [&simulation] {
    const BodyFrame frame = simulation.points(0);
    const std::vector<Vec3d> now = places_of(frame), rest = places_of(frame, "rest_position");
    double worst = 0;
    for (std::size_t a = 0; a < now.size(); ++a) {
      for (std::size_t b = 0; b < a; ++b)
        worst = std::max(worst, std::abs(length(now[a] - now[b]) - length(rest[a] - rest[b])));
    }
    return worst / 0.1;
  };
  EXPECT_GT(worst_distance(), 0.8);
  run_to(simulation, 2);
  EXPECT_LT(measured("distance", worst_distance()), 1e-3);
  const BodyFrame frame = simulation.points(0);
  double volume = 0;
  for (const auto& [a, b, c] : frame.faces)
    volume += dot(vec(frame.positions[a]), cross(vec(frame.positions[b]), vec(frame.positions[c]))) / 6;
  EXPECT_NEAR(volume, 1e-3, 1e-6);
}

INSTANTIATE_TEST_SUITE_P(Seeds, Scrambled, ::testing::Values(0));
INSTANTIATE_TEST_SUITE_P(Long, Scrambled, ::testing::Range(1, 6));

const std::string hanging_bar = R"(
  simulation = { cell_size = 0.02, fps = 10, drag = 60 }
  materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0 }
  bodies = [{ name = "bar", solver = "fem", material = "m", shape = { type = "box", min = [0, -0.2, 0], max = [0.04, 0, 0.04] } }]
  grips = [{ body = "bar", shape = { type = "box", min = [-1, -1e-6, -1], max = [1, 1, 1] } }])";

TEST(Solids, AHangingBarStretchesAndLoadsItsGripInExplicitAndImplicitSteps) {
  std::vector<std::uint64_t> steps;
  for (const std::string integrator : {"explicit", "implicit"}) {
    Simulation simulation = simulate(scene_of(hanging_bar, {"simulation.integrator=" + integrator}), 4);
    const double sag = -0.1 - center_of(simulation, 0).y;
    EXPECT_NEAR(measured(integrator, sag / (1000 * g * 0.04 / (3 * 1e5))), 1, 0.04);
    EXPECT_NEAR(simulation.forces()[0].value[1] / (-0.32 * g), 1, 2e-3);
    steps.push_back(simulation.effort().steps);
  }
  EXPECT_GT(steps[0], 3 * steps[1]);
}

TEST(Solids, AStiffImplicitBodyBouncesWithoutGainingEnergy) {
  Simulation simulation(scene_of(R"(
    simulation = { cell_size = 0.02, fps = 1000, gravity = [0, 0, 0], integrator = "implicit" }
    materials.m = { density = 1000, youngs_modulus = 1e8, poisson_ratio = 0.3 }
    bodies = [{ solver = "fem", material = "m", velocity = [0, -1, 0], shape = { type = "box", min = [0, 0.0045, 0], max = [0.06, 0.06, 0.06] } }])" +
                                 floor_toml),
                        {.backend = "cpu"});
  EXPECT_LT(peak_energy_ratio(simulation, 10, 0), 1 + 1e-5);
  EXPECT_GT(measured("rebound", velocity_of(simulation, 0).y), 0.2);
}

TEST(Solids, TheArmsOfOneBodyMeetAndDoNotPassThroughEachOther) {
  const ScratchFolder folder;
  folder.write("two.node",
               "8 3 0 0\n0 0 0 0\n1 4 0 0\n2 0 4 0\n3 0 0 4\n4 -1 1 1\n5 -5 0 0\n6 -5 4 0\n7 -5 0 4\n");
  folder.write("two.ele", "2 4 0\n0 0 1 2 3\n1 5 4 6 7\n");
  // A grip drives the tip of one part at the face of the other, which it must push ahead of it.
  Simulation simulation = simulate(Scene::parse(soft + R"(
    simulation = { cell_size = 0.01, fps = 10, gravity = [0, 0, 0] }
    bodies = [{ name = "two", solver = "fem", material = "m", shape = { type = "tets", file = "two.node" }, scale = 0.01 }]
    grips = [{ body = "two", shape = { type = "box", min = [-1, -1, -1], max = [-0.005, 1, 1] }, motion = { velocity = [0.2, 0, 0] } }])",
                                                folder.path() / "scene.toml"),
                                   1);
  const BodyFrame frame = simulation.points(0);
  EXPECT_GT(simulation.statistics()[0].max[0], 0.048);
  EXPECT_EQ(piercings(frame, frame), 0);
}

}  // namespace
}  // namespace pliant::test
