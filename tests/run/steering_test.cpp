// Simulation::move_collider.

#include <gmock/gmock.h>

#include "pliant/error.hpp"
#include "support/scenes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

/// A thin paddle just short of a block that floats at rest.
const std::string paddle_and_block = R"(
simulation = { cell_size = 0.02, fps = 100, gravity = [0, 0, 0] }
materials.soft = { density = 1000, youngs_modulus = 2e4, poisson_ratio = 0.2 }
bodies = [{ name = "block", material = "soft", shape = { type = "box", min = [0, 0, 0], max = [0.04, 0.04, 0.04] } }]
colliders = [{ name = "paddle", shape = { type = "box", min = [-0.014, -0.1, -0.1], max = [-0.004, 0.1, 0.1] } }]
)";

class Steered : public ::testing::TestWithParam<std::string> {};

TEST_P(Steered, APaddleActsAsItDoesWithKeyframes) {
  std::vector<std::string> changes{GetParam() == "implicit" ? "simulation.integrator=implicit"
                                                            : "bodies.block.solver=" + GetParam()};
  if (GetParam() == "coupled") {
    changes = {"bodies.1={material=soft,phase=other,shape={type=sphere,center=[0,1,0],radius=0.015}}"};
  }
  const Scene still = scene_of(paddle_and_block, changes);
  changes.emplace_back(
      "colliders.paddle.motion={keyframes=[{time=0.01},{time=0.05,translate=[0.03,0,0],rotate=[0,0,8]}]}");
  const BodyStatistics expected = simulate(scene_of(paddle_and_block, changes), 5).statistics()[0];
  // The paddle has passed the place where the block's centre was.
  ASSERT_GT(expected.center_of_mass[0], 0.035);

  std::vector<SimulationOptions> backends = real_backends();
  backends.push_back({.backend = "cuda-emulated"});
  if (GetParam() != "implicit") backends.push_back({.backend = "reference"});
  for (const SimulationOptions& options : backends) {
    Simulation simulation = simulate(still, 1, options);
    for (int move = 1; move <= 4; ++move) {
      simulation.move_collider("paddle", {0.0075 * move, 0, 0}, {0, 0, 2.0 * move});
      simulation.advance_frame();
    }
    const BodyStatistics& block = simulation.statistics()[0];
    EXPECT_LT(measured(label(options), length(vec(block.center_of_mass) - vec(expected.center_of_mass))),
              2e-4)
        << label(options);
    EXPECT_NEAR(block.momentum[0] / expected.momentum[0], 1, 0.02) << label(options);
  }
}

INSTANTIATE_TEST_SUITE_P(Solvers, Steered,
                         ::testing::Values("mpm", "implicit", "lagrangian", "embedding", "shape_matching",
                                           "elastons", "fem", "rigid", "coupled"),
                         [](const auto& each) { return each.param; });

/// A cube that is stuck to a plane shows how the plane moves.
Simulation stuck_cube(const std::string& motion) {
  return Simulation(scene_of(R"(
    simulation = { cell_size = 0.02, fps = 10, gravity = [0, 0, 0] }
    bodies = [{ material = "rubber", shape = { type = "box", min = [0.09, 0, -0.01], max = [0.11, 0.02, 0.01] }, sampling = "grid" }]
    colliders = [{ name = "table", shape = { type = "plane", normal = [0, 1, 0] }, contact = "sticky", motion = )" +
                             motion + "}]"),
                    {.backend = "cpu"});
}

double bearing_of(const Simulation& simulation) {
  const Vec3d center = vec(simulation.statistics()[0].center_of_mass);
  return std::atan2(-center.z, center.x) * 180 / pi;
}

TEST(Steering, TakesOverFromTheScenesOwnMotionWithoutAJump) {
  for (const char* motion : {"{ angular_velocity = [0, 10.471975512, 0] }",
                             "{ keyframes = [{ time = 0 }, { time = 0.6, rotate = [0, 360, 0] }] }"}) {
    Simulation simulation = stuck_cube(motion);
    simulation.advance_frame();
    simulation.advance_frame();
    ASSERT_NEAR(bearing_of(simulation), 120, 1);
    simulation.move_collider("table", {0, 0, 0}, {0, 150, 0});
    EXPECT_FALSE(simulation.advance_frame([](double time, std::uint64_t) { return time < 0.25; }));
    EXPECT_NEAR(bearing_of(simulation), 120 + 300 * (simulation.time() - 0.2), 1) << motion;
    simulation.advance_frame();
    simulation.advance_frame();
    EXPECT_NEAR(bearing_of(simulation), 150, 1) << motion;
  }
}

TEST(Steering, TheLastTargetCountsAndARefusedOneChangesNothing) {
  Simulation simulation = stuck_cube("{}");
  const auto refused = [](const char* message) {
    return ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(message));
  };
  simulation.move_collider("table", {5, 0, 0});
  simulation.move_collider("table", {0, 0.03, 0});
  EXPECT_THAT([&] { simulation.move_collider("tabel", {}); }, refused("did you mean 'table'?"));
  EXPECT_THAT([&] { simulation.move_collider("table", {}, {0, NAN, 0}); }, refused("not finite"));
  EXPECT_THAT([&] { simulation.move_collider("table", {1e9, 0, 0}); }, refused("cells in one frame"));
  simulation.advance_frame();
  EXPECT_LT(length(vec(simulation.statistics()[0].center_of_mass) - Vec3d{0.1, 0.04, 0}), 1e-3);
}

TEST(Steering, ANozzlePoursNothingIntoAColliderThatHasCoveredIt) {
  Simulation simulation(scene_of(R"(
    simulation = { cell_size = 0.02, fps = 20 }
    bodies = [{ material = "water", shape = { type = "sphere", radius = 0.02 }, velocity = [0, -1, 0], emit = { start = 0.06 } }]
    colliders = [{ name = "lid", shape = { type = "sphere", center = [1, 0, 0], radius = 0.1 } }])"),
                        {.backend = "cpu"});
  simulation.move_collider("lid", {-1, 0, 0});
  simulation.advance_frame();
  simulation.advance_frame();
  EXPECT_EQ(simulation.statistics()[0].points, 0);
  simulation.move_collider("lid", {-1, 1, 0});
  simulation.advance_frame();
  EXPECT_GT(simulation.statistics()[0].points, 0);
}

TEST(Steering, ClothWantsItsCrowdSpeedToBeGiven) {
  std::vector<std::string> changes{"bodies.block.solver=cloth", "bodies.block.shape.max.0=0.001"}, warnings;
  const auto pushed = [&] {
    Simulation simulation(
        scene_of(paddle_and_block, changes),
        {.backend = "cpu", .warn = [&](const std::string& text) { warnings.push_back(text); }});
    for (int move = 1; move <= 3; ++move) {
      simulation.move_collider("paddle", {0.01 * move, 0, 0});
      simulation.advance_frame();
    }
    return simulation.statistics()[0].min[0];
  };
  pushed();
  changes.emplace_back("simulation.crowd_speed=3");
  EXPECT_GT(pushed(), 0.026);
  EXPECT_THAT(warnings, ::testing::ElementsAre(::testing::HasSubstr("set `crowd_speed` to 3 or more")));
}

TEST(Steering, ADeformingMeshThatHasArrivedNoLongerShortensTheStep) {
  const ScratchFolder scratch;
  scratch.write("flap_0.obj", "v 1 0 0\nv 1 1 0\nv 1 0 1\nf 1 2 3\n");
  scratch.write("flap_1.obj", "v 1 0 0\nv 1 1 0\nv 1.01 0 1\nf 1 2 3\n");
  Simulation simulation(Scene::parse(paddle_and_block, scratch.path() / "scene.toml",
                                     {"colliders.paddle.shape={type=mesh,file=\"flap_#.obj\",fps=1}"}),
                        {.backend = "cpu"});
  const auto steps_of_frame = [&] {
    const std::uint64_t before = simulation.effort().steps;
    simulation.advance_frame();
    return simulation.effort().steps - before;
  };
  const std::uint64_t usual = steps_of_frame();
  simulation.move_collider("paddle", {2, 0, 0});
  EXPECT_GT(steps_of_frame(), 2 / 0.02);
  EXPECT_EQ(steps_of_frame(), usual);
}

TEST(Steering, ABladeCutsWhereItIsTaken) {
  const Scene scene =
      scene_of(paddle_and_block, {"bodies.block.solver=elastons", "colliders.paddle.cuts=true",
                                  "colliders.paddle.shape={type=box,min=[0.0195,0.05,-1],max=[0.0205,1,1]}",
                                  "grips.0={body=block,shape={type=plane,point=[0.02,0,0],normal=[1,0,0]},"
                                  "motion={velocity=[-0.2,0,0]}}"});
  for (const char* backend : {"cpu", "reference"}) {
    Simulation cut(scene, {.backend = backend});
    cut.move_collider("paddle", {0, -0.5, 0});
    while (cut.frame() < 15) cut.advance_frame();
    const BodyStatistics whole = simulate(scene, 15, {.backend = backend}).statistics()[0];
    EXPECT_GT(cut.statistics()[0].max[0], whole.max[0] + 0.01) << backend;
  }
}

}  // namespace
}  // namespace pliant::test
