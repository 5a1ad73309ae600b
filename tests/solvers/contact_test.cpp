// Colliders hold, at any thickness and speed.

#include "geometry/test_volumes.hpp"
#include "support/meshes.hpp"
#include "support/scenes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

class Holding : public ::testing::Test {
 protected:
  Holding() {
    folder.write("round.obj", cup_obj(0.05, 0.3, 16));
    folder.write("square.obj", cup_obj(0.04 * std::sqrt(2.0), 0.3, 4));
    folder.write("sheet.obj", sheet_obj(0.3));
    for (int frame = 0; frame < 3; ++frame)
      folder.write(fmt::format("bulge_{}.obj", frame), sheet_obj(0.3, 0.1 * frame));
  }

  Scene scene(const std::string& text, const std::vector<std::string>& overrides = {}) const {
    return Scene::parse(text, folder.path() / "scene.toml", overrides);
  }

  ScratchFolder folder;
};

/// Side to side, up and down and rocking, five times a second for 3 s.
std::string shaking() {
  std::string keys = "{ time = 0 }";
  for (int k = 1; k <= 120; ++k) {
    const double phase = pi * k / 4;
    keys += fmt::format(", {{ time = {}, translate = [{}, {}, 0], rotate = [{}, 0, 0] }}", k / 40.0,
                        0.008 * std::sin(phase), 0.004 * std::sin(phase), 6 * std::sin(phase / 2));
  }
  return "motion = { pivot = [0, 0, 0], keyframes = [" + keys + "] }\n";
}

struct Cup {
  const char *name, *material, *file;
  double thickness;
};

class ShakenCup : public Holding, public ::testing::WithParamInterface<Cup> {};

TEST_P(ShakenCup, LosesNoPointAndKeepsItsLevel) {
  const Cup& cup = GetParam();
  const Scene shaken =
      scene(fmt::format(R"(
    simulation = {{ cell_size = 0.0125, fps = 5 }}
    bodies = [{{ material = "{}", shape = {{ type = "box", min = [-0.03, 0.003, -0.03], max = [0.03, 0.083, 0.03] }} }}]
    [[colliders]]
    shape = {{ type = "mesh", file = "{}" }}
    friction = 0.2
    {}
  )",
                        cup.material, cup.file,
                        cup.thickness > 0 ? fmt::format("thickness = {}", cup.thickness) : "") +
            shaking());
  for (const SimulationOptions& options : real_backends()) {
    Simulation simulation(shaken, options);
    while (simulation.frame() < 15) {
      simulation.advance_frame();
      // Once outside, a point would fall past the bottom.
      ASSERT_GT(simulation.statistics()[0].min[1], -0.012) << "frame " << simulation.frame();
    }
    const BodyStatistics& body = simulation.statistics()[0];
    EXPECT_LT(std::max({-body.min[0], body.max[0], -body.min[2], body.max[2]}), 0.05);
    // The cup is only eight cells wide, so the third of a cell that points keep from it raises the level a
    // lot.
    const int sides = std::string(cup.file) == "square.obj" ? 4 : 16;
    const double inner_radius = (sides == 4 ? 0.04 : 0.05 * std::cos(pi / 16)) - cup.thickness / 2;
    const double level = 0.06 * 0.06 * 0.08 / (sides * square(inner_radius) * std::tan(pi / sides));
    EXPECT_NEAR(measured("level", 2 * (body.center_of_mass[1] - cup.thickness / 2) / level), 1.1, 0.3);
  }
}

const auto cup_name = [](const auto& test) { return test.param.name; };
INSTANTIATE_TEST_SUITE_P(Contact, ShakenCup,
                         ::testing::Values(Cup{"sand", "sand", "square.obj", 0},
                                           Cup{"water_in_quarter_cell_walls", "water", "square.obj",
                                               0.003125}),
                         cup_name);
INSTANTIATE_TEST_SUITE_P(Long, ShakenCup,
                         ::testing::Values(Cup{"water", "water", "round.obj", 0},
                                           Cup{"sand_in_quarter_cell_walls", "sand", "round.obj", 0.003125}),
                         cup_name);

TEST_F(Holding, APaddleAt50MetresASecondSweepsAllTheSnowAhead) {
  for (const char* shape :
       {"{type='mesh',file='sheet.obj'}", "{type='box',min=[-0.0005,-0.3,-0.3],max=[0,0.3,0.3]}"}) {
    const Scene swept = scene(fmt::format(R"(
      simulation = {{ cell_size = 0.01, fps = 400, gravity = [0, 0, 0] }}
      bodies = [{{ material = "snow", shape = {{ type = "sphere", center = [0.053, 0, 0], radius = 0.04 }} }}]
      colliders = [{{ shape = {}, motion = {{ velocity = [50, 0, 0] }} }}])",
                                          shape));
    for (const SimulationOptions& options : real_backends()) {
      const Simulation simulation = simulate(swept, 1, options);
      const BodyStatistics& snow = simulation.statistics()[0];
      EXPECT_GT(snow.min[0], 0.125) << shape;
      EXPECT_GT(snow.momentum[0] / snow.mass, 49);
      EXPECT_NEAR(-simulation.forces()[0].value[0] / 400, snow.momentum[0], 1e-3 * snow.momentum[0]);
    }
  }
}

TEST_F(Holding, ADeformingSheetCarriesMaterialAlong) {
  const Simulation simulation = simulate(scene(R"(
    simulation = { cell_size = 0.01, fps = 10, gravity = [-9.81, 0, 0] }
    bodies = [{ material = "clay", shape = { type = "box", min = [0.001, -0.02, -0.02], max = [0.03, 0.02, 0.02] } }]
    colliders = [{ shape = { type = "mesh", file = "bulge_#.obj", fps = 5 }, friction = 1 }])"),
                                         3);
  // The middle of the sheet has risen for 0.3 s at 0.5 m/s.
  EXPECT_NEAR(simulation.statistics()[0].min[0], 0.15, 0.01);
  EXPECT_NEAR(simulation.statistics()[0].momentum[0] / simulation.statistics()[0].mass, 0.5, 0.05);
}

TEST_F(Holding, ASheetKeepsItsTwoSidesApart) {
  const Scene parted = scene(R"(
    simulation = { cell_size = 0.01, fps = 20, gravity = [0, 0, 0] }
    bodies = [{ material = "jelly", shape = { type = "box", min = [-0.03, -0.02, -0.02], max = [0.003, 0.02, 0.02] }, velocity = [0, 0.5, 0] },
              { material = "jelly", shape = { type = "box", min = [0.003, -0.02, -0.02], max = [0.036, 0.02, 0.02] }, velocity = [0, -0.5, 0] }]
    colliders = [{ shape = { type = "mesh", file = "sheet.obj" }, translate = [0.003, 0, 0] }])");
  for (const SimulationOptions& options : real_backends()) {
    const Simulation simulation = simulate(parted, 1, options);
    const std::vector<BodyStatistics>& bodies = simulation.statistics();
    EXPECT_NEAR(bodies[0].momentum[1] / bodies[0].mass, 0.5, 1e-3);
    EXPECT_NEAR(bodies[1].momentum[1] / bodies[1].mass, -0.5, 1e-3);
  }
}

TEST_F(Holding, ADroppedBodyRestsWithinHalfACellOfItsFloor) {
  double widest = 0;
  for (const char* floor : {"{type='plane',normal=[1,0,0]}", "{type='mesh',file='sheet.obj'}"}) {
    for (const char* material : {"rubber", "clay", "honey"}) {
      for (const double height : {0.0, 0.006, 0.014}) {
        const Scene dropped = scene(fmt::format(R"(
          simulation = {{ cell_size = 0.02, fps = 2, gravity = [-9.81, 0, 0], drag = 20 }}
          bodies = [{{ material = "{}", shape = {{ type = "box", min = [0.06, 0, 0], max = [0.12, 0.06, 0.06] }} }}]
          colliders = [{{ shape = {}, translate = [{}, 0, 0], friction = 0.5 }}])",
                                                material, floor, height));
        const double gap = (simulate(dropped, 1).statistics()[0].min[0] - height) / 0.02;
        EXPECT_GE(gap, -1e-4) << floor << material << height;
        widest = std::max(widest, gap);
      }
    }
  }
  EXPECT_LT(measured("gap", widest), 0.5);
}

TEST_F(Holding, ALevelSetCarriesTheWeightOfWhatRestsOnIt) {
  write_vdb(folder.path() / "ball.vdb", {ball_grid(0.05)});
  Simulation simulation = simulate(scene(R"(
    simulation = { cell_size = 0.02, fps = 2, drag = 20 }
    bodies = [{ material = "clay", shape = { type = "box", min = [-0.04, 0.32, -0.04], max = [0.04, 0.36, 0.04] } }]
    colliders = [{ shape = { type = "volume", file = "ball.vdb" }, scale = 0.3, friction = 1 }])"),
                                   2);
  double nearest = 1;
  for (const auto& position : simulation.points(0).positions)
    nearest = std::min(nearest, length(vec(position)));
  EXPECT_NEAR(nearest, 0.305, 0.005);
  EXPECT_NEAR(simulation.forces()[0].value[1] / (-9.81 * simulation.statistics()[0].mass), 1, 0.01);
}

TEST_F(Holding, NothingIsSeededInsideACollider) {
  std::string warning;
  Simulation simulation =
      simulate(scene(R"(
    simulation = { cell_size = 0.01 }
    bodies = [{ material = "water", shape = { type = "box", min = [-0.1, -0.1, -0.1], max = [0.1, 0.1, 0.1] } }]
    colliders = [{ shape = { type = "sphere", center = [1, 0, 0], radius = 0.08 }, motion = { keyframes = [{ time = 0, translate = [-1, 0, 0] }] } }])"),
               0, {.backend = "cpu", .warn = [&warning](const std::string& text) { warning = text; }});
  for (const auto& position : simulation.points(0).positions) ASSERT_GT(length(vec(position)), 0.08);
  EXPECT_NEAR(simulation.statistics()[0].mass, 8 - 4000 * pi / 3 * std::pow(0.08, 3), 0.02);
  EXPECT_NE(warning.find("left out"), std::string::npos);
}

}  // namespace
}  // namespace pliant::test
