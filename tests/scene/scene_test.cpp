#include "geometry/test_meshes.hpp"
#include "scene/small_scene.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::ElementsAre;

TEST(Scene, FillsInDefaults) {
  const SceneDescription scene = scene_with(floor_collider);
  EXPECT_EQ(scene.simulation.frames, 48);
  EXPECT_TRUE(near(scene.simulation.gravity, {0, -9.81, 0}));
  EXPECT_FALSE(scene.domain);
  EXPECT_EQ(scene.bodies.at(0).location, "scene.toml:3");
  EXPECT_EQ(scene.bodies.at(0).spacing, 0.005);
  EXPECT_EQ(scene.bodies.at(0).sampling, Sampling::poisson);
  EXPECT_EQ(scene.colliders.at(0).name, "collider_0");
  EXPECT_EQ(scene.colliders.at(0).contact, Contact::separate);
  EXPECT_TRUE(near(scene.colliders.at(0).shape.axes.y, {0, 1, 0}));
  EXPECT_TRUE(near(scene.colliders.at(0).motion.pivot, {1, 0, 2}));
  EXPECT_THAT(scene.output.formats, ElementsAre("vtu"));
  EXPECT_THAT(scene.warnings, ElementsAre());
}

TEST(Scene, ReadsEveryKey) {
  const SceneDescription scene = Scene::parse(R"(format = 1
[simulation]
frames = 3
fps = 12.5
cell_size = 1
gravity = [1, 2, 3]
integrator = "explicit"
time_step = 1e-3
cfl = 1
rpic_damping = 0.25
drag = 2
seed = 9007199254740993
[domain]
min = [-9, -9, -9]
max = [9, 9, 9]
boundary = "wall"
[[bodies]]
material = "sand"
shape = { type = "capsule", start = [0, 0, 0], end = [0, 0, 4], radius = 1 }
[[bodies]]
name = "bar"
solver = "mpm"
material = "clay"
shape = { type = "box", min = [0, 0, 0], max = [1, 2, 3] }
spacing = 0.25
sampling = "grid"
velocity = [4, 5, 6]
angular_velocity = [7, 8, 9]
[[colliders]]
shape = { type = "cylinder", start = [1, 0, 0], end = [3, 0, 0], radius = 0.5 }
translate = [0, 5, 0]
contact = "slip"
friction = 0.5
motion = { velocity = [1, 0, 0], angular_velocity = [0, 2, 0], until = 3 }
[[grips]]
body = "bar"
shape = { type = "sphere", center = [1, 1, 1], radius = 1 }
motion = { angular_velocity = [0, 0, 1], pivot = [2, 2, 2] }
release = 0.5
[output]
formats = ["ply", "vtu"]
attributes = ["damage", "mass"]
every = 2
)")
                                     .description();
  const SimulationDescription& simulation = scene.simulation;
  EXPECT_EQ(simulation.frames, 3);
  EXPECT_EQ(simulation.seed, 9007199254740993U);
  EXPECT_THAT((std::array{simulation.fps, simulation.time_step, simulation.cfl, simulation.rpic_damping,
                          simulation.drag}),
              ElementsAre(12.5, 1e-3, 1, 0.25, 2));
  EXPECT_TRUE(near(simulation.gravity, {1, 2, 3}));
  EXPECT_EQ(scene.domain.value_or(DomainDescription{}).boundary, DomainBoundary::wall);

  EXPECT_EQ(scene.bodies.at(0).name, "body_0");
  EXPECT_TRUE(near(bounds(scene.bodies.at(0).shape).max, {1, 1, 5}));
  const BodyDescription& bar = scene.bodies.at(1);
  EXPECT_EQ(bar.spacing, 0.25);
  EXPECT_EQ(bar.sampling, Sampling::grid);
  EXPECT_TRUE(near(bar.velocity, {4, 5, 6}));
  EXPECT_TRUE(near(bar.angular_velocity, {7, 8, 9}));

  const ColliderDescription& roller = scene.colliders.at(0);
  EXPECT_EQ(roller.contact, Contact::slip);
  EXPECT_EQ(roller.friction, 0.5);
  EXPECT_TRUE(near(roller.shape.half_size, {0.5, 1, 0.5}));
  EXPECT_TRUE(near(roller.motion.velocity, {1, 0, 0}));
  EXPECT_TRUE(near(roller.motion.angular_velocity, {0, 2, 0}));
  EXPECT_TRUE(near(roller.motion.pivot, {2, 5, 0}));
  EXPECT_EQ(roller.motion.until, 3);

  const GripDescription& grip = scene.grips.at(0);
  EXPECT_EQ(grip.name, "grip_0");
  EXPECT_EQ(grip.body, 1U);
  EXPECT_EQ(grip.release, 0.5);
  EXPECT_TRUE(near(grip.motion.pivot, {2, 2, 2}));
  EXPECT_THAT(scene.output.formats, ElementsAre("ply", "vtu"));
  EXPECT_THAT(scene.output.attributes, ElementsAre("damage", "mass"));
  EXPECT_EQ(scene.output.every, 2);
}

TEST(Scene, RotatesAboutXThenYThenZ) {
  // (0, 2, 0) goes to (0, 0, 2), then to (2, 0, 0), then to (√3, 1, 0).
  const Shape shape =
      scene_with("scale = [1, 2, 3]\nrotate = [90, 90, 30]\ntranslate = [0, 0, 5]").bodies.at(0).shape;
  EXPECT_TRUE(near(shape.primitive.center, {sqrt(3), 1, 5}));
  EXPECT_NEAR(volume(shape), 6 * 4 * pi / 3 * 1e-3, 1e-15);
}

TEST(Scene, FindsMeshesBesideTheSceneFile) {
  const ScratchFolder folder;
  folder.write("mes scènes/pièces/un dé.obj", obj_text(cube_mesh(0, 2)));
  TriangleMesh sheet = cube_mesh(0, 1);
  sheet.faces.resize(2);
  folder.write("mes scènes/sheet.obj", obj_text(sheet));
  const std::filesystem::path file =
      folder.write("mes scènes/a.toml", std::string("\xEF\xBB\xBF") + small_scene);
  const auto load = [&](const std::string& mesh) {
    return Scene::load(file, {"bodies.ball.shape={type='mesh', file='" + mesh + "'}"}).description();
  };
  EXPECT_NEAR(volume(load("pièces/un dé.obj").bodies.at(0).shape), 8, 1e-12);
  EXPECT_THAT(input_error([&] { load("absent.obj"); }),
              AllOf(HasSubstr("'ball'"), HasSubstr("absent.obj: no such file")));
  EXPECT_THAT(input_error([&] { load("sheet.obj"); }), AllOf(HasSubstr("'ball'"), HasSubstr("`thickness`")));
}

TEST(Scene, WarnsOfSuspiciousInput) {
  const auto expect_warning = [](const std::string& more, const char* warning) {
    EXPECT_THAT(scene_with(more).warnings, ElementsAre(AllOf(StartsWith("scene.toml:"), HasSubstr(warning))));
  };
  expect_warning("spacing = 0.02", "greater than cell_size");
  expect_warning("spacing = 0.001", "points in each cell");
  expect_warning("scale = [1, 1, 0.01]", "thinner");
  expect_warning("[domain]\nmin = [-1, 0, -1]\nmax = [1, 1, 1]", "partly outside the domain");
  expect_warning("[materials.spare]\npreset = 'sand'", "no body uses");
  expect_warning("[materials.jelly]\npreset = 'jelly'\nyoungs_modulus = 2", "not MPa");
  expect_warning(floor_collider + std::string("motion = { pivot = [0, 0, 0] }"), "no effect");
}

}  // namespace
}  // namespace pliant::test
