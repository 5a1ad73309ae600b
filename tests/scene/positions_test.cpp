// Points that stand in the scene, or that a program gives.

#include <gmock/gmock.h>

#include "pliant/error.hpp"
#include "pliant/scene.hpp"
#include "scene/description.hpp"

namespace pliant::test {
namespace {

Scene cloud_scene(const std::string& keys, const PointLists& lists = {}) {
  return Scene::parse(
      "simulation.cell_size = 0.1\n[[bodies]]\nname = 'cloud'\nmaterial = 'sand'\nscale = 2\n"
      "shape = { type = 'points', " +
          keys + " }",
      "cloud.toml", {}, lists);
}

TEST(Positions, AreTheSameWrittenOrGiven) {
  const Scene written = cloud_scene("positions = [[0, 0, 0], [0.5, 1, -2]]");
  const Scene given = cloud_scene("positions = 'pair'", {{"pair", {{0, 0, 0}, {0.5, 1, -2}}}});
  for (const Scene& scene : {written, given}) {
    const std::vector<Vec3d>& points = scene.description().bodies[0].shape.cloud->positions;
    ASSERT_EQ(points.size(), 2);
    EXPECT_EQ(length(points[1] - Vec3d{1, 2, -4}), 0);
  }
  const auto identity_of = [](const Scene& scene) { return scene.description().settings.back().value; };
  EXPECT_EQ(identity_of(written), identity_of(given));
  EXPECT_NE(identity_of(written), identity_of(cloud_scene("positions = [[0, 0, 0], [0.5, 1, -2.0001]]")));
}

TEST(Positions, MistakesAreNamed) {
  const auto expect_error = [](const std::string& keys, const PointLists& lists, const std::string& message) {
    EXPECT_THAT([&] { cloud_scene(keys, lists); },
                ::testing::ThrowsMessage<InputError>(::testing::HasSubstr(message)));
  };
  const PointLists one{{"heap", {{0, 0, 0}}}};
  expect_error("positions = []", {}, "cloud.toml:6: 'positions' holds no points");
  expect_error("positions = [0, 0, 0]", {}, "must be a list of points");
  expect_error("positions = 'heap'", {}, "must be a list of points");
  expect_error("positions = [[0, 0]]", {}, "three numbers");
  expect_error("positions = [[0, 0, 0]], file = 'a.ply'", {},
               "'file' in the points of body 'cloud' cannot go with");
  expect_error("positions = 'hep'", one, "did you mean 'heap'?");
  expect_error("positions = [[0, 0, 0]]", one, "no shape has positions = \"heap\"");
  expect_error("positions = 'heap'", {{"heap", {{0, NAN, 0}}}}, "point 0 of 'positions' is [0, nan, 0]");
}

TEST(SceneQueries, NameTheBodies) {
  const Scene scene = cloud_scene("positions = [[0, 0, 0]]");
  EXPECT_THAT(scene.body_names(), ::testing::ElementsAre("cloud"));
  EXPECT_EQ(scene.body_index("cloud"), 0);
  EXPECT_THROW(scene.body_index("rain"), InputError);
  EXPECT_EQ(scene.frames(), 48);
  EXPECT_EQ(scene.fps(), 24);
}

}  // namespace
}  // namespace pliant::test
