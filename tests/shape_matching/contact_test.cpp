#include "shape_matching/helpers.hpp"
#include "support/meshes.hpp"

namespace pliant::test {
namespace {

const std::string cube_on_floor = matched_cube + "translate = [0, 0.2, 0]\n" + floor_toml;

std::string second_cube(const std::string& keys) {
  return R"(
    [[bodies]]
    solver = "shape_matching"
    material = "m"
    shape = { type = "box", min = [-0.15, -0.15, -0.15], max = [0.15, 0.15, 0.15] }
  )" + keys +
         "\n";
}

TEST(Floor, ABodyAtRestDoesNotCreepRound) {
  for (const double friction : {0.0, 0.5}) {
    Simulation simulation =
        simulate(scene_of(cube_on_floor, {with_gravity, "simulation.time_step=0.016667",
                                          fmt::format("colliders.0.friction={}", friction)}),
                 20);
    const BodyFrame settled = simulation.points(0);
    while (simulation.frame() < 220) simulation.advance_frame();
    const double degrees =
        turn_about_y(settled, simulation.points(0), [](const Vec3d&) { return true; }) * 180 / pi;
    EXPECT_LT(measured(fmt::format("degrees {}", friction), std::abs(degrees)), 0.1);
    EXPECT_NEAR(simulation.forces()[0].value[1], -64 * 9.81, 0.1);
    // It lies on its own surface, within a tenth of a spacing.
    EXPECT_NEAR(measured("height", simulation.statistics()[0].center_of_mass[1]), 0.2, 0.01);
  }
}

Overrides slope(double degrees) {
  const double angle = degrees * pi / 180;
  return {fmt::format("simulation.gravity=[{},{},0]", 9.81 * std::sin(angle), -9.81 * std::cos(angle))};
}

TEST(Floor, ABlockSlidesAsCoulombSaysAndStaysBelowTheFrictionAngle) {
  // From where it is after three, four and five seconds, by when it has stopped ringing.
  const auto ways = [](double degrees) {
    Simulation simulation(scene_of(cube_on_floor + "friction = 0.4", slope(degrees)), {.backend = "cpu"});
    Vec3d places{};
    for (int second = 3; second <= 5; ++second) {
      while (simulation.frame() < 10 * second) simulation.advance_frame();
      places[second - 3] = simulation.statistics()[0].center_of_mass[0];
    }
    return std::pair(places.y - places.x, places.z - places.y);
  };
  const auto [first, second] = ways(30);
  EXPECT_NEAR(measured("sliding", (second - first) / (9.81 * (0.5 - 0.4 * std::sqrt(0.75)))), 1, 0.01);
  EXPECT_LT(measured("held", std::abs(ways(18).second)), 1e-4);
}

TEST(Floor, ALoneBallRollsAtFiveSevenths) {
  Overrides ball = slope(20);
  ball.insert(ball.end(), {"bodies.0.shape={type=sphere,radius=0.2}", "bodies.0.spacing=1"});
  const BodyStatistics body = simulate(scene_of(cube_on_floor + "friction = 1", ball), 10).statistics()[0];
  ASSERT_EQ(body.points, 1);
  EXPECT_NEAR(body.momentum[0] / body.mass / (9.81 * std::sin(pi / 9)), 5.0 / 7, 0.01);
}

TEST(Floor, ASheetOfTrianglesStopsAFastBody) {
  const ScratchFolder folder;
  const Simulation simulation =
      simulate(scene_of(matched_cube + fmt::format(R"(
    velocity = [40, 0, 0]
    [[colliders]]
    shape = {{ type = "mesh", file = '{}' }}
    translate = [0.5, 0, 0]
  )",
                                                   folder.write("sheet.obj", sheet_obj(50)).string()),
                        {"simulation.time_step=0.05", "materials.m.fracture_strain=0.2"}),
               2);
  EXPECT_LT(simulation.statistics()[0].max[0], 0.5);
}

TEST(Floor, FragmentsThatItCoversAreLeftOutWithAWarning) {
  std::string warning;
  const Simulation simulation =
      simulate(scene_of(matched_cube + floor_toml, {with_gravity}), 5,
               {.backend = "cpu", .warn = [&](const std::string& text) { warning += text; }});
  EXPECT_NEAR(double(simulation.statistics()[0].points), 32, 6);
  EXPECT_NE(warning.find("are inside a collider"), std::string::npos);
  EXPECT_EQ(warning.find("lost points"), std::string::npos);
}

TEST(Bodies, MeetHeadOnAndPartWithNoGainInEnergy) {
  for (const char* step : {"simulation.cfl=0.5", "simulation.time_step=0.016667"}) {
    Simulation simulation(scene_of(matched_cube + "velocity = [2, 0, 0]" +
                                       second_cube("translate = [0.6, 0.03, 0]\nvelocity = [-3, 0, 0]"),
                                   {"simulation.fps=60", step}),
                          {.backend = "cpu"});
    const auto turning = [&] {
      return vec(simulation.statistics()[0].angular_momentum) +
             vec(simulation.statistics()[1].angular_momentum);
    };
    const Vec3d momentum = momentum_of(simulation), angular = turning();
    EXPECT_LE(measured("energy", peak_energy_ratio(simulation, 30, 0)), 1.0001);
    EXPECT_LT(length(momentum_of(simulation) - momentum) / length(momentum), 1e-4);
    EXPECT_LT(length(turning() - angular) / length(angular), 1e-3);
    const BodyStatistics &first = simulation.statistics()[0], &second = simulation.statistics()[1];
    EXPECT_GT(measured("parting", second.momentum[0] / second.mass - first.momentum[0] / first.mass), 1);
    EXPECT_GT(second.min[0], first.max[0]);
  }
}

TEST(Bodies, AStackStandsOnASlope) {
  // It sways for a long time first.
  Simulation simulation =
      simulate(scene_of(matched_cube + "translate = [0, 0.2, 0]" + second_cube("translate = [0, 0.56, 0]") +
                            floor_toml + "friction = 0.6",
                        slope(10)),
               200);
  const Vec3d settled = vec(simulation.statistics()[1].center_of_mass);
  while (simulation.frame() < 250) simulation.advance_frame();
  EXPECT_NEAR(measured("height", settled.y), 0.55, 0.04);
  EXPECT_LT(measured("creep", length(vec(simulation.statistics()[1].center_of_mass) - settled)), 1e-3);
}

TEST(Bodies, ItsOwnPiecesPileUpAndComeToRest) {
  Simulation simulation(
      scene_of(matched_cube + R"(
    translate = [0, 0.5, 0]
    velocity = [0, -3, 0]
    [domain]
    min = [-0.25, 0, -0.25]
    max = [0.25, 5, 0.25]
    boundary = "wall"
  )",
               {with_gravity, box_override(0.4, 0.8, 0.4), "materials.m.fracture_strain=0.002"}),
      {.backend = "cpu"});
  EXPECT_LE(measured("energy", peak_energy_ratio(simulation, 50, 9.81)), 1);
  const BodyStatistics& pile = simulation.statistics()[0];
  EXPECT_GT(piece_count(simulation.points(0)), 64);
  // Packed without gaps it would be 0.512 m high.
  EXPECT_GT(measured("height", 2 * pile.center_of_mass[1] / 0.512), 0.85);
  EXPECT_LT(measured("speed", std::sqrt(2 * pile.kinetic_energy / pile.mass)), 0.02);
}

}  // namespace
}  // namespace pliant::test
