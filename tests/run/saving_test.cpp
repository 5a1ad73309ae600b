// Simulation::save and Simulation::restore.

#include <gmock/gmock.h>

#include "pliant/error.hpp"
#include "run/run.hpp"
#include "support/scenes.hpp"
#include "support/solvers.hpp"

namespace pliant::test {
namespace {

void expect_same_state(Simulation& one, Simulation& other) {
  EXPECT_EQ(one.frame(), other.frame());
  EXPECT_EQ(one.effort().steps, other.effort().steps);
  for (std::size_t body = 0; body < one.statistics().size(); ++body) {
    const BodyFrame a = one.points(body), b = other.points(body);
    EXPECT_TRUE(a.positions == b.positions && a.velocities == b.velocities && a.ids == b.ids) << body;
  }
  for (std::size_t k = 0; k < one.forces().size(); ++k)
    EXPECT_EQ(one.forces()[k].value, other.forces()[k].value);
}

class Saved : public ::testing::TestWithParam<SolverCase> {
 protected:
  ScratchFolder scratch;
  const std::filesystem::path file = scratch.path() / "state";
  const Scene scene = scene_of(GetParam().scene, {fmt::format("simulation.fps={}", GetParam().brief_fps)});
  const SimulationOptions on_cpu{.backend = "cpu"};
};

TEST_P(Saved, GoesOnToTheSameBitsWithItsCollidersAsTheyWereMoved) {
  Simulation first = simulate(scene, 1);
  first.move_collider("paddle", {-0.02, 0, 0}, {0, 0, 3});
  first.advance_frame();
  first.move_collider("floor", {0, 0.002, 0});
  first.save(file);
  Simulation second = Simulation::restore(scene, file, on_cpu);
  for (Simulation* each : {&first, &second}) {
    each->advance_frame();
    each->move_collider("paddle", {-0.021, 0, 0});
    each->advance_frame();
  }
  expect_same_state(first, second);
}

INSTANTIATE_TEST_SUITE_P(Solvers, Saved, every_solver(), ::testing::PrintToStringParamName());

class Saving : public ::testing::Test {
 protected:
  void expect_refusal(const Scene& other, const std::filesystem::path& checkpoint,
                      const std::string& message) {
    EXPECT_THAT([&] { return Simulation::restore(other, checkpoint, on_cpu); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(message)));
  }

  ScratchFolder scratch;
  const std::filesystem::path file = scratch.path() / "state";
  const Scene scene = scene_of(solver_cases[0].scene, {"simulation.frames=1"});
  const SimulationOptions on_cpu{.backend = "cpu"};
};

TEST_F(Saving, OpensTheCheckpointsOfARun) {
  const std::filesystem::path checkpoints = scratch.path() / "out/checkpoints";
  run_scene(scene, on_cpu, {.folder = scratch.path() / "out"}, {});
  expect_refusal(scene, checkpoints / "checkpoint_0000.pliant", "before the run began");
  Simulation restored = Simulation::restore(scene, checkpoints / "checkpoint_0001.pliant", on_cpu);
  Simulation unbroken = simulate(scene, 2);
  restored.advance_frame();
  expect_same_state(restored, unbroken);
}

TEST_F(Saving, RefusesWhatIsNotItsOwn) {
  Simulation simulation(scene, on_cpu);
  simulation.save(file);
  expect_refusal(scene_of(solver_cases[0].scene, {"colliders.floor.friction=0.1"}), file,
                 "friction is 0.1, and was 0.5");
  expect_refusal(scene, scratch.path() / "lost", "cannot read");
  expect_refusal(scene, scratch.path(), "damaged");
  expect_refusal(scene, scratch.write("cut", read_bytes(file).substr(0, 1000)), "damaged");
  EXPECT_THROW(simulation.save(scratch.path() / "lost/state"), RunError);
  EXPECT_THROW(simulation.save(""), InputError);
}

TEST_F(Saving, KnowsTheScenesFilesAsTheyWereRead) {
  const std::filesystem::path points = scratch.write("a.csv", "0,0,0\n0.01,0,0\n");
  const auto load = [&] {
    return Scene::parse(
        "simulation.cell_size = 0.02\nbodies = [{ material = 'sand', shape = { type = 'points', file = "
        "'a.csv' } }]",
        scratch.path() / "scene.toml");
  };
  const Scene loaded = load();
  std::filesystem::remove(points);
  Simulation(loaded, on_cpu).save(file);
  EXPECT_EQ(Simulation::restore(loaded, file, on_cpu).statistics()[0].points, 2);
  scratch.write("a.csv", "0,0,0\n0.02,0,0\n");
  expect_refusal(load(), file, "are not those that the run began with");
}

TEST_F(Saving, ARunThatHasDivergedKeepsTheLastGoodCheckpoint) {
  // A few points, too far apart to steady each other, with one long step to a frame.
  Simulation simulation(scene_of(R"(
    simulation = { cell_size = 0.02, fps = 7000, cfl = 1 }
    materials.goo = { preset = "jelly", youngs_modulus = 1e6, poisson_ratio = 0.49 }
    bodies = [{ material = "goo", shape = { type = "sphere", center = [0, 0.06, 0], radius = 0.05 }, spacing = 0.04 }])" +
                                 floor_toml),
                        on_cpu);
  simulation.save(file);
  const std::string good = read_bytes(file);
  const auto diverged = ::testing::ThrowsMessage<RunError>(::testing::HasSubstr("diverged"));
  EXPECT_THAT(
      [&] {
        while (simulation.frame() < 500) simulation.advance_frame();
      },
      diverged);
  EXPECT_THAT([&] { simulation.advance_frame(); }, diverged);
  EXPECT_THAT([&] { simulation.save(file); }, diverged);
  EXPECT_TRUE(read_bytes(file) == good);
}

/// The fixture was saved by the first release that could move colliders, and must never be made again. After
/// frame 1 the floor had been lifted by 1 cm, and was on its way to 3 cm.
TEST_F(Saving, AFormat1CheckpointWithAMovedColliderStillOpens) {
  const std::filesystem::path fixture = PLIANT_SOURCE_DIR "/tests/run/format_1/steered";
  Simulation simulation =
      Simulation::restore(Scene::load(fixture / "scene.toml"), fixture / "saved.pliant", on_cpu);
  EXPECT_NEAR(simulation.statistics()[0].center_of_mass[1], 0.02, 1e-3);
  simulation.advance_frame();
  EXPECT_NEAR(simulation.statistics()[0].center_of_mass[1], 0.04, 1e-3);
}

}  // namespace
}  // namespace pliant::test
