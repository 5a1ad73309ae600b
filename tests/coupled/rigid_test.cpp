#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

const std::string wood = "materials.m = { density = 500, youngs_modulus = 1e10, poisson_ratio = 0.3 }\n";

const std::string brick = wood + R"(
  simulation = { cell_size = 0.04, fps = 20, gravity = [0, 0, 0] }
  output = { attributes = ["angular_velocity", "orientation"] }
  bodies = [{ name = "brick", solver = "rigid", material = "m", shape = { type = "box", min = [-0.1, -0.05, -0.02], max = [0.1, 0.05, 0.02] } }])";

TEST(Rigid, MassAndInertiaComeFromTheShape) {
  const BodyStatistics sums =
      simulate(scene_of(brick, {"bodies.0.angular_velocity=[1,2,3]"}), 0).statistics()[0];
  EXPECT_NEAR(sums.mass, 0.4, 1e-9);
  const Vec3d expected = (0.4 / 12) * Vec3d{0.01 + 0.0016, 2 * (0.04 + 0.0016), 3 * (0.04 + 0.01)};
  EXPECT_LT(length(vec(sums.angular_momentum) - expected), 1e-9);
}

TEST(Rigid, ItKeepsItsAngularMomentumAndTumblesOnlyAboutItsMiddleAxis) {
  for (int axis = 0; axis < 3; ++axis) {
    Vec3d spin = splat(0.02);
    spin[axis] = 8;
    Simulation simulation = simulate(
        scene_of(brick, {fmt::format("bodies.0.angular_velocity=[{},{},{}]", spin.x, spin.y, spin.z)}), 0);
    const BodyStatistics start = simulation.statistics()[0];
    double least_alignment = 1;
    while (simulation.frame() < 50) {
      simulation.advance_frame();
      const BodyFrame frame = simulation.points(0);
      const float* q = values_of(frame, "orientation").data();
      least_alignment = std::min(least_alignment, 2 * (double(q[axis]) * q[axis] + double(q[3]) * q[3]) - 1);
    }
    const BodyStatistics end = simulation.statistics()[0];
    EXPECT_LT(length(vec(end.angular_momentum) - vec(start.angular_momentum)),
              1e-12 * length(vec(start.angular_momentum)));
    EXPECT_NEAR(measured("energy", end.kinetic_energy / start.kinetic_energy), 1, 1e-3);
    EXPECT_NEAR(least_alignment, axis == 1 ? -1 : 1, 0.01) << axis;
  }
}

TEST(Rigid, AHingedPendulumSwingsAtItsPeriod) {
  const double inertia = (0.04 + 0.01) / 12 + square(0.15), period = 2 * pi * std::sqrt(inertia / (g * 0.15));
  Simulation simulation = simulate(
      scene_of(brick, {"simulation.gravity=[0,-9.81,0]", "bodies.0.hinge={point=[0,0.15,0],axis=[0,0,1]}",
                       "bodies.0.angular_velocity=[0,0,0.3]", fmt::format("simulation.fps={}", 4 / period)}),
      1);
  EXPECT_NEAR(center_of(simulation, 0).x / (0.15 * 0.3 * period / (2 * pi)), 1, 5e-3);
  run_to(simulation, 8);
  EXPECT_NEAR(center_of(simulation, 0).x, 0, 5e-5);
  EXPECT_NEAR(length(center_of(simulation, 0) - Vec3d{0, 0.15, 0}), 0.15, 1e-12);
}

TEST(Rigid, AGripCarriesItWholeAndLetsItGo) {
  Simulation simulation =
      simulate(scene_of(brick, {"simulation.gravity=[0,-9.81,0]",
                                "grips=[{body=brick,shape={type=sphere,radius=0.01},motion={velocity=[1,0,0],"
                                "angular_velocity=[0,0,2]},release=0.1}]"}),
               2);
  EXPECT_LT(length(center_of(simulation, 0) - Vec3d{0.1, 0, 0}), 1e-9);
  EXPECT_NEAR(simulation.forces()[0].value[1], -0.4 * g, 1e-6);
  run_to(simulation, 4);
  EXPECT_LT(length(velocity_of(simulation, 0) - Vec3d{1, -0.1 * g, 0}), 1e-9);
  EXPECT_NEAR(values_of(simulation.points(0), "angular_velocity")[2], 2, 1e-3);
}

TEST(Rigid, AStackStands) {
  std::string bodies;
  for (int k = 0; k < 4; ++k)
    bodies += fmt::format(
        "{{ solver = 'rigid', material = 'm', shape = {{ type = 'box', min = [0, 0, 0], max = [0.1, 0.1, "
        "0.1] }}, translate = [{}, {}, 0] }},",
        0.005 * k, 0.1 * k);
  Simulation simulation = simulate(scene_of(wood + "simulation = { cell_size = 0.025, fps = 2 }\nbodies = [" +
                                            bodies + "]" + floor_toml + "friction = 0.5"),
                                   3);
  EXPECT_LT(measured("top_moved", length(center_of(simulation, 3) - Vec3d{0.065, 0.35, 0.05})), 2e-3);
  EXPECT_NEAR(simulation.forces()[0].value[1] / (-2 * g), 1, 1e-3);
}

TEST(Rigid, SandTurnsAPinwheel) {
  for (const double side : {-1, 1}) {
    Simulation simulation = simulate(Scene::parse(wood + fmt::format(R"(
      simulation = {{ cell_size = 0.01, fps = 10 }}
      output = {{ attributes = ["angular_velocity"] }}
      materials.sand = {{ preset = "sand", youngs_modulus = 3e4 }}
      bodies = [
        {{ solver = "rigid", material = "m", spacing = 0.03, shape = {{ type = "mesh", file = "pinwheel.obj" }}, scale = 0.001, hinge = {{ point = [0, 0, 0], axis = [0, 0, 1] }} }},
        {{ material = "sand", shape = {{ type = "sphere", center = [{}, 0.07, 0], radius = 0.012 }}, velocity = [0, -0.5, 0], emit = {{}} }},
      ])",
                                                                     0.03 * side),
                                                  PLIANT_SOURCE_DIR "/scenes/contact/test.toml"),
                                     3);
    // No faster than the sand falls at the middle of a paddle.
    const double speed = -side * 0.03 * values_of(simulation.points(0), "angular_velocity")[2];
    EXPECT_GT(measured("paddle_speed", speed), 0.2);
    EXPECT_LT(speed, std::sqrt(0.25 + 2 * g * 0.12));
  }
}

/// It starts this far under water.
class Floating : public ::testing::TestWithParam<double> {};

TEST_P(Floating, ABlockOfHalfWatersDensityIsHalfUnder) {
  constexpr double tank = 0.16 * 0.12, block = 0.08 * 0.06, height = 0.04;
  Simulation simulation = simulate(scene_of(wood + fmt::format(R"(
    simulation = {{ cell_size = 0.008, fps = 2, drag = 3 }}
    domain = {{ min = [0, 0, 0], max = [0.16, 1, 0.12], boundary = "wall" }}
    materials.water = {{ preset = "water", bulk_modulus = 3e4 }}
    bodies = [
      {{ material = "water", friction = 0, shape = {{ type = "box", min = [0, 0, 0], max = [0.16, 0.056, 0.12] }} }},
      {{ solver = "rigid", material = "m", shape = {{ type = "box", min = [0.04, 0, 0.03], max = [0.12, 0.04, 0.09] }}, translate = [0, {}, 0] }},
    ])",
                                                               0.056 - height * GetParam())),
                                   8);
  // The water's level is its volume, squeezed by its mean pressure, and the block's draught, over the tank.
  const double volume = simulation.statistics()[0].mass / 1000 * (1 - 1000 * g * 0.028 / 3e4);
  const double draught = (volume / tank - center_of(simulation, 1).y + height / 2) / (1 - block / tank);
  EXPECT_NEAR(measured("share_under", draught / height), 0.5, 0.05);
}

INSTANTIATE_TEST_SUITE_P(Long, Floating, ::testing::Values(0.1, 0.9));

}  // namespace
}  // namespace pliant::test
