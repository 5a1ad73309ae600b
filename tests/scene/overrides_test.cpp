#include "scene/small_scene.hpp"

namespace pliant::test {
namespace {

TEST(Overrides, FindAnItemByNameOrIndex) {
  for (const std::string item : {"bodies.ball", "bodies.0", "bodies[0]", "bodies.\"ball\""}) {
    EXPECT_TRUE(near(scene_with("", {item + ".velocity=[0,1,0]"}).bodies.at(0).velocity, {0, 1, 0})) << item;
  }
  EXPECT_EQ(scene_with(floor_collider, {"colliders.collider_0.friction = 2"}).colliders.at(0).friction, 2);
  EXPECT_TRUE(
      near(scene_with("", {"bodies.ball.shape.center[2]=5"}).bodies.at(0).shape.primitive.center, {0, 1, 5}));
}

TEST(Overrides, ApplyInOrderAndBeforeDefaults) {
  EXPECT_EQ(scene_with("", {"simulation.cell_size=-1", "simulation.cell_size=0.5"}).bodies.at(0).spacing,
            0.25);
}

TEST(Overrides, TakeBareWordsAsText) {
  EXPECT_EQ(scene_with("", {"bodies.0.sampling=grid"}).bodies.at(0).sampling, Sampling::grid);
  EXPECT_THAT(scene_with("", {"output.formats=[ply, vtu]"}).output.formats,
              testing::ElementsAre("ply", "vtu"));
  EXPECT_THAT(scene_with("", {"output.formats=ply"}).output.formats, testing::ElementsAre("ply"));
}

TEST(Overrides, CreateTablesAndItems) {
  const SceneDescription scene =
      scene_with("", {"materials.dough.preset=clay", "materials.dough.density=900", "bodies.0.material=dough",
                      "colliders.0.shape={type=sphere,radius=0.5}"});
  EXPECT_EQ(scene.bodies.at(0).material.density, 900);
  EXPECT_EQ(scene.colliders.at(0).shape.kind, PrimitiveKind::sphere);
}

TEST(Overrides, AdjustAPresetThatABodyNames) {
  const MaterialParameters material = scene_with("", {"materials.jelly.density=900"}).bodies.at(0).material;
  EXPECT_EQ(material.density, 900);
  EXPECT_EQ(material.elasticity, scene_with("").bodies.at(0).material.elasticity);
}

TEST(Overrides, AreNamedInTheirErrors) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"simulation.cellsize=1", "did you mean 'cell_size'?"},
      {"simulaton.fps=1", "did you mean 'simulation'?"},
      {"materials.jely.density=1", "did you mean 'jelly'?"},
      {"bodies.bal.scale=2", "did you mean 'ball'?"},
      {"bodies.5.scale=2", "has no item 5"},
      {"simulation.cell_size=0,005", "decimal comma"},
      {"simulation.cell_size.x=1", "single value"},
      {"simulation.gravity=[0,", "not a complete list"},
      {"simulation.fps", "key=value"},
      {"simulation.fps=", "no value"},
      {"simulation..fps=1", "the key must be"},
      {"colliders.0.contact=sticky", "'friction'"}};
  for (const auto& [assignment, cause] : cases) {
    EXPECT_THAT(error_with(floor_collider + std::string("friction = 1"), {assignment}),
                AllOf(StartsWith("--set " + assignment + ": "), HasSubstr(cause)));
  }
}

}  // namespace
}  // namespace pliant::test
