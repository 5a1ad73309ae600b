#include "geometry/test_volumes.hpp"
#include "scene/small_scene.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::ElementsAre;

constexpr const char* triangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

SceneDescription scene_in(const ScratchFolder& folder, const Overrides& overrides) {
  return Scene::parse(std::string(small_scene) + floor_collider, folder.path() / "scene.toml", overrides)
      .description();
}

void expect_refusal(const Overrides& overrides, const std::string& cause) {
  EXPECT_THAT(error_with(floor_collider, overrides), AllOf(StartsWith("--set "), HasSubstr(cause)));
}

TEST(Objects, KeyframesKeepWhatTheyLeaveOut) {
  const SceneDescription scene =
      scene_with(floor_collider + std::string(R"(motion = { pivot = [0, 0, 0], keyframes = [
{ time = 0 }, { time = 1, translate = [0, 2, 0] }, { time = 2, rotate = [0, 720, 0] }, { time = 3 }] })"));
  const Motion& motion = scene.colliders.at(0).motion;
  EXPECT_EQ(motion.until, 3);
  EXPECT_TRUE(near(motion.keyframes.at(3).translation, {0, 2, 0}));
  EXPECT_TRUE(near(motion.keyframes.at(3).angles, {0, 4 * pi, 0}));
  EXPECT_THAT(scene.warnings, ElementsAre());

  expect_refusal({"colliders.0.motion.keyframes=[]"}, "one or more tables");
  expect_refusal({"colliders.0.motion.keyframes=[{time=1},{time=1}]"}, "rising order");
  expect_refusal({"colliders.0.motion.keyframes=[{time=1,rotat=[0,0,0]}]"}, "did you mean 'rotate'?");
  expect_refusal({"colliders.0.motion={until=1,keyframes=[{time=1}]}"}, "cannot go with 'keyframes'");
}

TEST(Objects, ReadsMeshColliders) {
  const ScratchFolder folder;
  folder.write("a_0003.obj", triangle);
  folder.write("a_0004.obj", triangle);
  const ColliderDescription collider =
      scene_in(folder, {"colliders.0.shape={type=mesh,file='a_####.obj'}", "colliders.0.thickness=0.1",
                        "colliders.0.hollow=true", "simulation.fps=50"})
          .colliders.at(0);
  EXPECT_EQ(collider.mesh->frames.size(), 2U);
  EXPECT_EQ(collider.mesh->fps, 50);
  EXPECT_EQ(collider.mesh->thickness, 0.1);
  EXPECT_TRUE(collider.hollow);
  EXPECT_TRUE(near(collider.motion.pivot, {0.5, 0.5, 0}));

  expect_refusal({"colliders.0.shape={type=mesh,file='a.obj',fps=1}"}, "only by a sequence");
  expect_refusal({"colliders.0.shape={type=mesh,file='a.obj'}", "colliders.0.hollow=1"}, "true or false");
  expect_refusal({"colliders.0.hollow=true"}, "only with a mesh");
  expect_refusal({"bodies.0.thickness=1"}, "only with a mesh");
}

TEST(Objects, ReadsShellsPointsAndVolumes) {
  const ScratchFolder folder;
  folder.write("a.obj", triangle);
  const auto shell = scene_in(folder, {"bodies.0.shape={type=mesh,file='a.obj'}", "bodies.0.thickness=0.1"});
  EXPECT_NEAR(volume(shell.bodies.at(0).shape), 0.05, 1e-12);

  folder.write("a.csv", "3,0,0\n1,0,0\n2,0,0\n");
  const BodyDescription body =
      scene_in(folder, {"bodies.0.shape={type=points,file='a.csv'}", "bodies.0.scale=2"}).bodies.at(0);
  const Samples samples = sample(body.shape, body.spacing, body.sampling, 0);
  EXPECT_EQ(samples.point_volume, 8);
  EXPECT_TRUE(near(samples.positions.at(0), {6, 0, 0}));
  expect_refusal({"bodies.0.shape={type=points,file='a.csv'}", "bodies.0.sampling=grid"},
                 "taken as they are");

  const TestGrid bubble{.name = "bubble", .voxel_size = 0.04, .distance = [](const Vec3d& point) {
                          return abs(length(point) - 1) - 0.04;
                        }};
  write_vdb(folder.path() / "a.vdb", {ball_grid(0.1), bubble});
  const auto volumes = scene_in(
      folder, {"bodies.0.shape={type=volume,file='a.vdb',grid=ball}",
               "colliders.0.shape={type=volume,file='a.vdb',grid=bubble}", "simulation.cell_size=0.6"});
  EXPECT_NEAR(volume(volumes.bodies.at(0).shape), 4 * pi / 3, 0.04);
  EXPECT_EQ(volumes.colliders.at(0).level_set->voxel_size, 0.3);
  EXPECT_THAT(volumes.warnings, ElementsAre(HasSubstr("may leak")));
}

TEST(Objects, ReadsEmitters) {
  const std::string falling = "velocity = [0, -1, 0]\n";
  EXPECT_FALSE(scene_with(falling).bodies.at(0).emit);
  EXPECT_EQ(scene_with(falling + "emit = {}").bodies.at(0).emit.value_or(Emission{1, 1}).until, unlimited);
  EXPECT_EQ(scene_with(falling + "emit = { start = 1 }").bodies.at(0).emit.value_or(Emission{}).start, 1);
  EXPECT_THAT(error_with("emit = {}"), HasSubstr("needs a 'velocity'"));
  EXPECT_THAT(error_with(falling + "emit = { start = 2, until = 1 }"), HasSubstr("never pours"));
  EXPECT_THAT(error_with(falling + "emit = {}\nangular_velocity = [0, 1, 0]"),
              StartsWith("scene.toml:9: 'angular_velocity'"));
  EXPECT_THAT(error_with(falling + "emit = {}\nscale = 1000"), HasSubstr("`scale`"));
  EXPECT_THAT(error_with(falling + "emit = {}\n[[grips]]\nbody = 'ball'"), HasSubstr("is poured"));
  expect_refusal({"bodies.0.shape={type=mesh,file='a.obj'}", "bodies.0.emit={}"}, "nozzle");
}

TEST(Objects, ReadsKillVolumesAndWind) {
  const SceneDescription scene =
      scene_with("[[kill_volumes]]\nname = 'drain'\nshape = { type = 'sphere', radius = 1 }",
                 {"kill_volumes.drain.translate=[0,-3,0]", "simulation.drag=2", "simulation.wind=[4,0,0]"});
  EXPECT_DOUBLE_EQ(signed_distance(scene.kill_volumes.at(0), {}), 2);
  EXPECT_TRUE(near(scene.simulation.wind, {4, 0, 0}));
  expect_refusal({"simulation.wind=[4,0,0]"}, "acts only through drag");
  expect_refusal({"kill_volumes.0.shape.type=mesh"}, "not supported as the shape of kill volume");
}

}  // namespace
}  // namespace pliant::test
