#include <gmock/gmock.h>

#include "coupled/helpers.hpp"
#include "support/meshes.hpp"

namespace pliant::test {
namespace {

TEST(Start, ABodyExactlyOnAMeshFloorStaysOnIt) {
  const ScratchFolder folder;
  folder.write("floor.obj", sheet_obj(1));
  for (const std::string solver : {"fem", "rigid", "cloth"}) {
    const double half = solver == "cloth" ? 1e-4 : 0;
    Simulation simulation = simulate(Scene::parse(soft + fmt::format(R"(
      simulation = {{ cell_size = 0.02, fps = 10 }}
      bodies = [{{ solver = "{}", material = "m", shape = {{ type = "box", min = [0, {}, 0], max = [0.06, {}, 0.06] }} }}]
      colliders = [{{ shape = {{ type = "mesh", file = "floor.obj" }}, rotate = [0, 0, 90], friction = 0.5 }}])",
                                                                     solver, -half, half > 0 ? half : 0.04),
                                                  folder.path() / "scene.toml"),
                                     2);
    EXPECT_GT(simulation.statistics()[0].min[1], 0) << solver;
    EXPECT_LT(length(velocity_of(simulation, 0)), 0.05) << solver;
  }
}

TEST(Start, ClothHangsOnALineThatIsThinnerThanItsEdges) {
  const Simulation simulation = simulate(scene_of(soft + R"(
    simulation = { cell_size = 0.02, fps = 10, drag = 2 }
    bodies = [{ solver = "cloth", material = "m", shape = { type = "box", min = [-0.11, 0.03, 0], max = [0.11, 0.031, 0.06] } }]
    colliders = [{ shape = { type = "cylinder", start = [0, 0, -1], end = [0, 0, 1], radius = 0.002 }, friction = 0.5 }])"),
                                         6);
  EXPECT_GT(simulation.statistics()[0].max[1], 0);
  EXPECT_LT(simulation.statistics()[0].min[1], -0.05);
}

TEST(Start, AMeshInsideAnotherBodyIsWarnedOfAndOneThatTouchesItIsNot) {
  for (const std::string solver : {"fem", "lagrangian", "cloth"}) {
    for (const double near : {0.01, 0.05}) {
      std::vector<std::string> warnings;
      const Simulation simulation(
          scene_of(fmt::format("{}simulation = {{ cell_size = 0.02 }}\nbodies = [{}, {}]", soft,
                               facing_body("rigid", 0, "name = 'a'"),
                               facing_body(solver, near, "name = 'b'"))),
          {.backend = "cpu", .warn = [&warnings](const std::string& text) { warnings.push_back(text); }});
      if (near < 0.05) {
        EXPECT_THAT(warnings, ::testing::Contains(::testing::HasSubstr("of body 'b' is inside"))) << solver;
      } else {
        EXPECT_THAT(warnings, ::testing::ElementsAre()) << solver;
      }
    }
  }
}

}  // namespace
}  // namespace pliant::test
