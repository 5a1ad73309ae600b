// Every fast back end against the reference, after 50 steps.

#include "support/agreement.hpp"
#include "geometry/test_volumes.hpp"
#include "support/meshes.hpp"
#include "support/scenes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

class EachMaterial : public ::testing::TestWithParam<std::pair<const std::string, std::string>> {};

TEST_P(EachMaterial, MatchesTheReference) { expect_agreement(thrown_ball(GetParam().second)); }

INSTANTIATE_TEST_SUITE_P(Agreement, EachMaterial, ::testing::ValuesIn(materials),
                         [](const auto& test) { return test.param.first; });

TEST(Agreement, TheThrowIsHardEnoughToYieldAndToBreak) {
  for (const char* name : {"softening", "fracture_strain"}) {
    Scene scene = thrown_ball(materials.at(name));
    const std::vector<float> damage = simulate(scene, 1).points(0).attributes[1].values;
    EXPECT_EQ(std::ranges::max(damage), 1) << name;
  }
}

TEST(Agreement, SeveralBodiesWithDampingDragAndWalls) {
  expect_agreement(scene_of(R"(
    simulation = { cell_size = 0.02, rpic_damping = 0.4, drag = 3, gravity = [2, -9, 1] }
    domain = { min = [-0.07, -0.005, -0.05], max = [0.1, 0.2, 0.05], boundary = "wall" }
    bodies = [
      { material = "water", shape = { type = "box", min = [-0.06, 0, -0.04], max = [0, 0.05, 0.04] }, velocity = [2, -1, 0] },
      { material = "jelly", shape = { type = "sphere", center = [0.04, 0.04, 0], radius = 0.035 }, velocity = [-2, 0, 1] },
      { material = "sand", shape = { type = "box", min = [-0.03, 0.07, -0.02], max = [0.03, 0.1, 0.02] }, velocity = [0, -3, 0], spacing = 0.007 },
    ])"));
}

TEST(Agreement, EveryColliderShapeInMotion) {
  expect_agreement(scene_of(R"(
    simulation = { cell_size = 0.02 }
    bodies = [{ material = "jelly", shape = { type = "box", min = [-0.05, 0, -0.05], max = [0.05, 0.08, 0.05] } }]
    [[colliders]]
    shape = { type = "plane", point = [0, -0.003, 0], normal = [0.1, 1, 0] }
    contact = "slip"
    motion = { angular_velocity = [0, 0, 1] }
    [[colliders]]
    shape = { type = "sphere", center = [0.083, 0.04, 0], radius = 0.035 }
    friction = 0.4
    motion = { velocity = [-0.7, 0, 0], angular_velocity = [0, 8, 0] }
    [[colliders]]
    shape = { type = "box", min = [-0.03, 0, -0.03], max = [0.03, 0.05, 0.03] }
    rotate = [10, 20, 30]
    translate = [0, 0.085, 0]
    contact = "sticky"
    motion = { velocity = [0, -0.5, 0], until = 0.0201 }
    [[colliders]]
    shape = { type = "cylinder", start = [-0.075, 0, -0.01], end = [-0.08, 0.07, 0.02], radius = 0.031 }
    friction = 0.2
    motion = { angular_velocity = [0, 0, -4], pivot = [-0.075, -0.05, 0] }
    [[colliders]]
    shape = { type = "capsule", start = [-0.02, 0.03, 0.08], end = [0.02, 0.05, 0.075], radius = 0.029 }
    motion = { velocity = [0, 0, -0.4] }
  )"));
}

/// Two lumps are thrown at a collider from opposite sides.
void expect_agreement_across(const std::string& collider) {
  const ScratchFolder folder;
  if (collider.find("ball.vdb") != std::string::npos) write_vdb(folder.path() / "ball.vdb", {ball_grid(0.1)});
  folder.write("cup.obj", cup_obj(0.045, 0.07, 5));
  for (int frame = 0; frame < 3; ++frame)
    folder.write(fmt::format("sheet_{}.obj", frame), sheet_obj(0.05, 0.012 * (frame % 2)));
  expect_agreement(Scene::parse(R"(
    simulation = { cell_size = 0.02 }
    bodies = [{ material = "water", shape = { type = "sphere", center = [-0.033, 0.01, 0], radius = 0.03 }, velocity = [1.5, -0.5, 0.3] },
              { material = "jelly", shape = { type = "sphere", center = [0.036, 0.02, 0.01], radius = 0.03 }, velocity = [-1, -0.5, 0] }]
    [[colliders]]
    friction = 0.3
  )" + collider,
                                folder.path() / "scene.toml"));
}

TEST(Agreement, PlanesOfEveryKindAndMoreThanTheCpuTakesAtOnce) {
  for (const int walls : {3, 10}) {
    std::string text = R"(
      simulation = { cell_size = 0.02 }
      bodies = [{ material = "jelly", shape = { type = "cylinder", start = [0, 0, 0], end = [0, 0.05, 0], radius = 0.04 } }]
      [[colliders]]
      shape = { type = "plane", point = [0, -0.002, 0], normal = [0, 1, 0] }
      contact = "sticky"
      motion = { velocity = [0.1, 0.2, 0], angular_velocity = [0, 6, 0] }
    )";
    for (int k = 0; k < walls; ++k) {
      const double x = std::cos(0.1 + 2 * pi * k / walls), z = std::sin(0.1 + 2 * pi * k / walls);
      text += fmt::format(R"(
        [[colliders]]
        shape = {{ type = "plane", point = [{}, 0, {}], normal = [{}, 0, {}] }}
        contact = "{}"
        friction = 0.3
        motion = {{ velocity = [{}, 0, {}], angular_velocity = [0.5, 0, 0] }})",
                          -0.041 * x, -0.041 * z, x, z, k == 1 ? "slip" : "separate", 0.2 * x, 0.2 * z);
    }
    expect_agreement(scene_of(text));
  }
}

TEST(Agreement, AKeyframedCupWithThickness) {
  expect_agreement_across(R"(shape = { type = "mesh", file = "cup.obj" }
    translate = [-0.035, -0.022, 0]
    thickness = 0.003
    motion = { keyframes = [{ time = 0 }, { time = 0.0071, translate = [0.004, 0.003, 0], rotate = [3, 5, -4] }, { time = 0.0152, rotate = [0, 0, 0] }] })");
}

TEST(Agreement, ADeformingSheet) {
  expect_agreement_across("shape = { type = 'mesh', file = 'sheet_#.obj', fps = 111 }");
}

TEST(Agreement, ATurningLevelSet) {
  expect_agreement_across(R"(shape = { type = "volume", file = "ball.vdb" }
    scale = 0.04
    translate = [0.002, -0.04, 0]
    motion = { angular_velocity = [0, 5, 3] })");
}

TEST(Agreement, AThinBlade) {
  expect_agreement_across(
      "shape = { type = 'box', min = [0, -0.05, -0.05], max = [0.002, 0.025, 0.05] }\nmotion = { "
      "angular_velocity = [0, 5, 3] }");
}

TEST(Agreement, PouringInWindIntoAKillVolume) {
  expect_agreement(scene_of(R"(
    simulation = { cell_size = 0.02, drag = 5, wind = [3, 0, 0] }
    bodies = [{ material = "sand", shape = { type = "sphere", center = [0, 0.03, 0], radius = 0.03 }, velocity = [0, -4, 1], emit = { start = 0.001 } }]
    kill_volumes = [{ shape = { type = "sphere", center = [0.03, 0, 0], radius = 0.025 } }]
  )" + floor_toml + "friction = 0.3"));
}

TEST(Agreement, GripsThatTurnStopAndLetGo) {
  expect_agreement(scene_of(R"(
    simulation = { cell_size = 0.02 }
    bodies = [{ name = "bar", material = "jelly", shape = { type = "box", min = [0, 0, 0], max = [0.16, 0.05, 0.05] } }]
    [[grips]]
    body = "bar"
    shape = { type = "box", min = [-1, -1, -1], max = [0.03, 1, 1] }
    release = 0.0203
    [[grips]]
    body = "bar"
    shape = { type = "sphere", center = [0.16, 0.025, 0.025], radius = 0.04 }
    motion = { velocity = [0.5, 0, 0], angular_velocity = [20, 0, 0], until = 0.0251 }
  )"));
}

const std::string leaving = R"(
  simulation = { cell_size = 0.02 }
  domain = { min = [-0.2, -0.1, -0.03], max = [0.2, 0.2, 0.2] }
  bodies = [{ material = "jelly", shape = { type = "sphere", radius = 0.05 }, velocity = [1, -4, 0], angular_velocity = [0, 0, 9] }]
)";

TEST(Agreement, PointsLeavingTheDomain) { expect_agreement(scene_of(leaving)); }

TEST(Agreement, FlightAcrossManyBlocks) {
  expect_agreement(
      scene_of(leaving, {"domain.min=[-9,-9,-9]", "domain.max=[9,9,9]", "bodies.0.velocity=[-30,21,13]"}));
}

TEST(Agreement, AKilometreFromTheOrigin) {
  expect_agreement(scene_of(R"(
    simulation = { cell_size = 0.002 }
    bodies = [{ material = "clay", shape = { type = "sphere", center = [1000, -999.9951, 1000], radius = 0.005 }, velocity = [1, -3, 0] }]
    colliders = [{ shape = { type = "plane", point = [0, 0, 0], normal = [1, 1, 0] }, friction = 0.2 }]
  )",
                            {"bodies.0.translate=[0.0007,0,0]", "colliders.0.translate=[0,0.0003,0]"}));
}

TEST(Agreement, TheAutomaticStepAndTheTotals) {
  const Scene scene = thrown_ball(materials.at("snow"));
  Simulation expected = simulate(scene, 1, {.backend = "reference"});
  const BodyStatistics& wanted = expected.statistics()[0];
  for (const SimulationOptions& options : fast_backends()) {
    SCOPED_TRACE(label(options));
    Simulation simulation = simulate(scene, 1, options);
    EXPECT_NEAR(double(simulation.effort().steps), double(expected.effort().steps), 1);
    const BodyStatistics& got = simulation.statistics()[0];
    EXPECT_NEAR(got.mass, wanted.mass, 1e-12);
    EXPECT_NEAR(got.kinetic_energy, wanted.kinetic_energy, 1e-2 * wanted.kinetic_energy);
    EXPECT_NEAR(got.elastic_energy, wanted.elastic_energy, 1e-2 * wanted.kinetic_energy);
    for (const auto member :
         {&BodyStatistics::center_of_mass, &BodyStatistics::momentum, &BodyStatistics::angular_momentum,
          &BodyStatistics::min, &BodyStatistics::max}) {
      EXPECT_LT(length(vec(got.*member) - vec(wanted.*member)), 1e-2 * length(vec(wanted.*member)));
    }
  }
}

TEST(Agreement, ADifferenceIsSeen) {
  EXPECT_DOUBLE_EQ(relative_difference({1, 4.5}, {1, 5}, 0), 0.1);
  EXPECT_DOUBLE_EQ(relative_difference({1, 4.5}, {1, 5}, 10), 0.05);
  EXPECT_EQ(relative_difference({1, NAN}, {1, 5}, 0), INFINITY);
  EXPECT_EQ(relative_difference({1}, {1, 5}, 0), INFINITY);
}

}  // namespace
}  // namespace pliant::test
