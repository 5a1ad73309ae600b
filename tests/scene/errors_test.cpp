#include <fmt/core.h>

#include "scene/small_scene.hpp"

namespace pliant::test {
namespace {

void expect_error(const std::string& more, int line, const std::string& cause) {
  EXPECT_THAT(error_with(more), AllOf(StartsWith(fmt::format("scene.toml:{}: ", line)), HasSubstr(cause)))
      << more;
}

void expect_override_error(const std::string& assignment, const std::string& cause) {
  EXPECT_THAT(error_with(floor_collider, {assignment}),
              AllOf(StartsWith("--set " + assignment + ": "), HasSubstr(cause)));
}

std::string collider(const std::string& more) { return floor_collider + more; }

TEST(SceneErrors, SuggestTheNearestName) {
  EXPECT_EQ(error_with("velocty = [0, 0, 0]"),
            "scene.toml:7: unknown key 'velocty' in body 'ball'; did you mean 'velocity'?");
  expect_error("Spacing = 1", 7, "'spacing'? Letter case matters");
  expect_error("sampling = 'gird'", 7, "did you mean 'grid'?");
  expect_error("[[collider]]", 7, "did you mean 'colliders'?");
  expect_error("[output]\nattributes = [\n'mass',\n'presure']", 10, "did you mean 'pressure'?");
  expect_error("[[grips]]\nbody = 'bal'", 8, "did you mean 'ball'?");
  expect_override_error("bodies.0.material=snwo", "did you mean 'snow'?");
  expect_override_error("bodies.0.shape.centre=[0,0,0]", "did you mean 'center'?");
}

TEST(SceneErrors, NameWhatIsMissing) {
  const auto error = [](const char* text) { return input_error([&] { Scene::parse(text); }); };
  EXPECT_EQ(error("\n[simulation]\nfps = 1"), "scene.toml:2: [simulation] needs 'cell_size'");
  EXPECT_THAT(error(""), StartsWith("scene.toml:1: the scene needs a [simulation]"));
  EXPECT_THAT(error("[simulation]\ncell_size = 1"), HasSubstr("no bodies"));
  EXPECT_THAT(error("format = 2\nnovelty = 1"), StartsWith("scene.toml:1: format 2 needs a newer Pliant"));
  expect_error("[[bodies]]\nmaterial = 'sand'", 7, "body 'body_1' needs 'shape'");
  expect_error("[colliders]", 7, "[[colliders]]");
}

TEST(SceneErrors, KeepNumbersInRange) {
  expect_override_error("simulation.cell_size=0", "greater than 0");
  expect_override_error("simulation.cell_size=1e-40", "single precision");
  expect_override_error("simulation.cell_size=1e39", "single precision");
  expect_override_error("simulation.fps=inf", "finite");
  expect_override_error("simulation.gravity=[0,nan,0]", "finite");
  expect_override_error("simulation.cfl=1.5", "at most 1");
  expect_override_error("simulation.frames=-1", "at least 0");
  expect_override_error("simulation.frames=2.5", "whole number");
  expect_override_error("simulation.frames=9999999999", "at most");
  expect_override_error("output.every=0", "at least 1");
  expect_override_error("colliders.0.friction=-1", "at least 0");
  expect_override_error("bodies.0.scale=[1,0,1]", "greater than 0");
}

TEST(SceneErrors, RefuseShapesWithNoForm) {
  expect_override_error("bodies.0.shape={type=box,min=[0,0,0],max=[1,0,1]}", "along y");
  expect_override_error("bodies.0.shape={type=cylinder,start=[0,0,0],end=[0,0,0],radius=1}", "same point");
  expect_override_error("colliders.0.shape.normal=[0,0,0]", "cannot be zero");
  expect_error("[[colliders]]\nshape = { type = 'sphere', radius = 1 }\nscale = [1, 2, 1]", 9,
               "must stay round");
}

TEST(SceneErrors, SayWhatThisVersionLacks) {
  for (const char* assignment :
       {"bodies.0.friction=1", "bodies.0.shape.type=plane", "colliders.0.shape.type=points"}) {
    expect_override_error(assignment, "not supported");
  }
}

TEST(SceneErrors, RefuseWhatABodysSolverCannotHonour) {
  const std::string embedding = "solver = 'embedding'\n";
  expect_error("interior_spacing = 1", 7, "needs solver = 'embedding'");
  expect_error("[output]\nattributes = ['embedded_position']", 8, "needs bodies with solver = 'embedding'");
  expect_error(embedding + "velocity = [0, 1, 0]\nemit = {}", 9, "needs solver = 'mpm'");
  expect_error(embedding + "spacing = 0.01\ninterior_spacing = 0.005", 9, "at least 0.01");
  expect_error(embedding + "friction = -1", 8, "at least 0");
  const std::string lagrangian = "solver = 'lagrangian'\n";
  expect_error(lagrangian + "sampling = 'grid'", 8, "vertices of its tetrahedra");
  expect_error(lagrangian + "friction = 0.1", 8, "stick to each other");
  expect_error(lagrangian + "velocity = [0, 1, 0]\nemit = {}", 9, "needs solver = 'mpm'");
  expect_error(embedding + "cracks = true", 8, "needs solver = 'mpm' or 'lagrangian'");
  expect_error("velocity = [0, 1, 0]\nemit = {}\ncracks = true", 9, "is poured");
  EXPECT_THAT(error_with(lagrangian, {"bodies.0.material=water"}), HasSubstr("is a fluid"));
  EXPECT_THAT(error_with(embedding, {"simulation.integrator=implicit"}),
              HasSubstr("is for 'mpm' and 'lagrangian'"));
  EXPECT_THAT(error_with(embedding, {"bodies.0.material=water"}), HasSubstr("is a fluid"));
  const std::string viscous = "[materials.goo]\npreset = 'clay'\nviscosity = 5";
  EXPECT_THAT(error_with(viscous, {"bodies.0.material=goo"}),
              HasSubstr("or bodies with solver = 'embedding'"));
}

TEST(SceneErrors, RefuseFrictionOnAStickyCollider) {
  expect_error(collider("contact = 'sticky'\nfriction = 0"), 10, "not used by contact = 'sticky'");
}

TEST(SceneErrors, RefuseNamesThatTheOutputCannotHold) {
  for (const char* name : {"a/b", "a\\b", "..", "Preview", "stats.csv", "ball.pvd"}) {
    expect_override_error(fmt::format("bodies.0.name='{}'", name), "becomes a folder");
  }
  expect_override_error(R"(bodies.0.name="a\tb")", "control characters");
  expect_override_error("bodies.0.name=''", "empty");
  expect_override_error("colliders.0.name=@sum", "formula");
  expect_error("[[bodies]]\nname = 'BALL'", 8, "also used at scene.toml:4");
  expect_error(collider("[[grips]]\nname = 'collider_0'"), 10, "share forces.csv");
  const std::string in_domain = collider("name = 'domain'\n[domain]\nmin = [0, 0, 0]\nmax = [1, 1, 1]\n");
  EXPECT_EQ(error_with(in_domain), "no error");
  expect_error(in_domain + "boundary = 'wall'", 9, "reserved");
}

TEST(SceneErrors, ExplainSlipsOfTyping) {
  expect_error("spacing = 0,005", 7, "decimal comma");
  expect_error("velocity = [0, -9,81, 0]", 7, "decimal comma");
  expect_error("velocity = [0; 1; 0]", 7, "semicolons");
  expect_error("velocity = [0, −1, 0]", 7, "hyphen");
  expect_error("spacing = .005", 7, "a digit on each side");
  expect_error("spacing = 5 mm", 7, "SI units");
  expect_error("spacing = '0.005'", 7, "leave out the quotes");
  expect_error("sampling = grid", 7, "needs quotes");
  expect_error("sampling = “grid”", 7, "straight quotes");
  expect_error("sampling: 'grid'", 7, "no colon");
  expect_error("\r\n# caf\xE9\r\n", 8, "UTF-8");
}

}  // namespace
}  // namespace pliant::test
