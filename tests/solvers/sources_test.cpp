// Emitters, kill volumes and wind.

#include "support/scenes.hpp"

namespace pliant::test {
namespace {

const std::string tap = R"(
  simulation = { cell_size = 0.01, fps = 10, gravity = [0, 0, 0] }
  output = { attributes = ["rest_position"] }
  [[bodies]]
  material = "water"
  shape = { type = "cylinder", start = [0, 0, 0], end = [0.01, 0, 0], radius = 0.02 }
  velocity = [1.2, 0, 0]
  emit = { start = 0.1, until = 0.3 }
)";
constexpr double flow = 1000 * pi * 0.02 * 0.02 * 1.2;  // kg/s

TEST(Emitter, PoursAreaTimesSpeedBetweenItsTimes) {
  Simulation simulation = simulate(scene_of(tap), 1);
  EXPECT_EQ(simulation.statistics()[0].points, 0);
  while (simulation.frame() < 4) simulation.advance_frame();
  const BodyStatistics& water = simulation.statistics()[0];
  EXPECT_NEAR(water.mass, 0.2 * flow, 0.01 * 0.2 * flow);
  EXPECT_NEAR(water.center_of_mass[0], 0.005 + 1.2 * 0.2, 0.005);
  EXPECT_NEAR(water.kinetic_energy, water.mass * 1.2 * 1.2 / 2, 1e-4 * water.mass);
  const BodyFrame frame = simulation.points(0);
  for (std::size_t i = 0; i < frame.ids.size(); ++i) {
    ASSERT_EQ(frame.ids[i], i);
    ASSERT_NEAR(frame.attributes[0].values[3 * i + 1], frame.positions[i][1], 1e-5);
  }
}

TEST(KillVolume, RemovesWhatEntersAndIdsAreNotReused) {
  Simulation simulation = simulate(
      scene_of(tap,
               {"bodies.0.emit={}", "kill_volumes.0={shape={type='sphere',center=[1.125,0,0],radius=1}}"}),
      4);
  EXPECT_NEAR(simulation.statistics()[0].mass, 0.1 * flow, 0.05 * 0.1 * flow);
  EXPECT_LT(simulation.statistics()[0].max[0], 0.1253);
  const std::vector<std::int32_t> ids = simulation.points(0).ids;
  EXPECT_NEAR(ids.back(), 4.0 * double(ids.size()), 0.2 * double(ids.size()));
}

TEST(Wind, DrawsABodyToItsSpeedAtTheRateOfDrag) {
  const Scene scene = scene_of(R"(
    simulation = { cell_size = 0.02, fps = 10, drag = 10, wind = [0, 0, 4], gravity = [0, 0, 0] }
    bodies = [{ material = "jelly", shape = { type = "sphere", radius = 0.03 } }])");
  for (const SimulationOptions& options : all_backends()) {
    const Simulation simulation = simulate(scene, 1, options);
    EXPECT_NEAR(simulation.statistics()[0].momentum[2] / simulation.statistics()[0].mass,
                4 * (1 - std::exp(-1.0)), 1e-3)
        << label(options);
  }
}

}  // namespace
}  // namespace pliant::test
