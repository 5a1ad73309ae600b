#include <gmock/gmock.h>

#include "pliant/error.hpp"
#include "run/benchmark.hpp"
#include "run/divergence.hpp"
#include "run/model.hpp"
#include "scene/attribute_names.hpp"
#include "support/scenes.hpp"

namespace pliant::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

const std::string cube = R"(
simulation = { cell_size = 0.02, fps = 10 }
[[bodies]]
name = "cube"
material = "jelly"
shape = { type = "box", min = [0, 0, 0], max = [0.04, 0.04, 0.04] }
sampling = "grid"
)";

void expect_refused(const std::vector<std::string>& overrides, const std::string& reason) {
  EXPECT_THAT([&] { simulate(scene_of(cube, overrides), 0); }, ThrowsMessage<InputError>(HasSubstr(reason)));
}

TEST(Simulation, RefusesWhatCouldNeverRun) {
  expect_refused({"bodies.0.scale=1e-4"}, "test.toml:3: body 'cube' is empty");
  expect_refused({"bodies.0.scale=1e4"}, "too big for memory");
  expect_refused({"bodies.0.translate=[1e9,0,0]"}, "from the origin");
  expect_refused({"bodies.0.velocity=[1e20,0,0]"}, "one frame would take");
  expect_refused({"grips.0={body='cube',shape={type='sphere',center=[9,0,0],radius=1}}"}, "holds no point");
  expect_refused({"grips.0={body='cube',shape={type='sphere',radius=1}}",
                  "grips.1={body='cube',shape={type='sphere',radius=2}}"},
                 "overlap");
}

TEST(Simulation, GoesOnAfterTheDomainHasRemovedEveryPoint) {
  const Scene scene =
      scene_of(cube, {"domain={min=[-1,-0.06,-1],max=[1,1,1]}", "output.attributes=['stress']"});
  for (SimulationOptions options : all_backends()) {
    std::vector<std::string> warnings;
    options.warn = [&warnings](const std::string& text) { warnings.push_back(text); };
    Simulation simulation = simulate(scene, 1, options);
    EXPECT_EQ(simulation.statistics()[0].points, 64) << label(options);
    while (simulation.frame() < 3) simulation.advance_frame();
    EXPECT_EQ(simulation.statistics()[0].points, 0) << label(options);
    EXPECT_THAT(simulation.points(0).ids, ::testing::IsEmpty());
    EXPECT_DOUBLE_EQ(simulation.time(), 0.3);
    EXPECT_THAT(warnings, ::testing::ElementsAre(HasSubstr("'cube' has lost points")));
  }
}

TEST(Simulation, PointsKeepTheirIdsWhenOthersAreRemoved) {
  Simulation simulation = simulate(
      scene_of(cube, {"domain={min=[-1,-0.03,-1],max=[1,1,1]}", "output.attributes=['rest_position']"}), 1);
  const BodyFrame frame = simulation.points(0);
  ASSERT_EQ(frame.ids.size(), 32);
  EXPECT_TRUE(std::ranges::is_sorted(frame.ids));
  for (std::size_t i = 0; i < frame.ids.size(); ++i) {
    EXPECT_NEAR(frame.positions[i][0], frame.attributes[0].values[3 * i], 1e-6);
    EXPECT_NEAR(frame.positions[i][1], frame.attributes[0].values[3 * i + 1] - 9.81 * 0.01 / 2, 1e-3);
  }
}

TEST(Simulation, WallsKeepLiquidInAndCarryItsWeight) {
  const Scene scene =
      scene_of(cube, {"bodies.0.material=water", "simulation.drag=10", "simulation.fps=2", "bodies.0.scale=2",
                      "domain={min=[-0.013,-0.007,0],max=[0.111,1,0.09],boundary='wall'}"});
  const Simulation simulation = simulate(scene, 3);
  const BodyStatistics& water = simulation.statistics()[0];
  EXPECT_GE(smallest(vec(water.min) - Vec3d{-0.013, -0.007, 0}), -0.002);
  EXPECT_LE(largest(vec(water.max) - Vec3d{0.111, 1, 0.09}), 0.002);
  ASSERT_EQ(simulation.forces().size(), 1);
  EXPECT_EQ(simulation.forces()[0].name, "domain");
  EXPECT_NEAR(simulation.forces()[0].value[1], -9.81 * 0.512, 0.05);
}

TEST(Attributes, AStretchedBarReportsHookesLaw) {
  std::vector<std::string_view> all;
  all.reserve(attribute_names.size());
  for (const AttributeName& attribute : attribute_names) {
    // Those from here on belong to other solvers.
    if (attribute.name == "embedded_position") break;
    all.push_back(attribute.name);
  }
  const Scene scene = scene_of(fmt::format(R"(
    simulation = {{ cell_size = 0.01, fps = 5, gravity = [0, 0, 0], drag = 150 }}
    output = {{ attributes = ["{}"] }}
    materials.m = {{ density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.25 }}
    bodies = [{{ name = "bar", material = "m", shape = {{ type = "box", min = [-0.02, 0, 0], max = [0.42, 0.04, 0.04] }}, sampling = "grid" }}]
    grips = [{{ body = "bar", shape = {{ type = "plane", normal = [1, 0, 0] }} }},
             {{ body = "bar", shape = {{ type = "plane", point = [0.4, 0, 0], normal = [-1, 0, 0] }}, motion = {{ velocity = [0.004, 0, 0], until = 0.1 }} }}]
  )",
                                           fmt::join(all, "\", \"")));
  Simulation simulation = simulate(scene, 2);
  const BodyFrame frame = simulation.points(0);
  const auto mean = [&frame](const std::string& name, int component = 0) {
    const Attribute& attribute = *std::ranges::find(frame.attributes, name, &Attribute::name);
    double total = 0, count = 0;
    for (std::size_t i = 0; i < frame.ids.size(); ++i) {
      if (std::abs(frame.positions[i][0] - 0.2) > 0.1) continue;
      total += attribute.values.at(i * attribute.components + component);
      count += 1;
    }
    return total / count;
  };
  // A strain of 0.1% is 1000 Pa, on 16 cm².
  EXPECT_NEAR(measured("stress", mean("stress")), 1000, 30);
  EXPECT_NEAR(mean("stress", 4), 0, 10);
  EXPECT_NEAR(mean("von_mises_stress"), 1000, 30);
  EXPECT_NEAR(mean("pressure"), -1000.0 / 3, 10);
  EXPECT_NEAR(mean("volume_ratio"), 1.0005, 2e-5);
  EXPECT_NEAR(mean("deformation_gradient", 8), 1 - 0.00025, 1e-5);
  EXPECT_NEAR(mean("mass"), 1.25e-4, 1e-10);
  EXPECT_NEAR(measured("force", simulation.forces()[0].value[0]), 1.6, 0.03 * 1.6);
  EXPECT_NEAR(simulation.forces()[1].value[0], -1.6, 0.03 * 1.6);
}

TEST(Divergence, EveryBackEndStopsOnAnOverflowAndBlamesTheRightBody) {
  const Scene scene = scene_of(
      cube, {"bodies.1={name='bad',material='clay',shape={type='sphere',center=[1,0,0],radius=0.03}}"});
  for (const SimulationOptions& options : all_backends()) {
    for (const double speed : {1e7, double(INFINITY), double(NAN)}) {
      Model model = build_model(scene.description());
      model.bodies[1].velocity.x = speed;
      const auto solver = make_solver(choose_backend(options), std::move(model), options);
      solver->advance_towards(1);
      EXPECT_THAT([&] { check_status(scene.description(), solver->status()); },
                  ThrowsMessage<RunError>(
                      AllOf(HasSubstr("body 'bad' diverged at step 0"), HasSubstr("Likely cause"))))
          << label(options) << ' ' << speed;
    }
  }
}

TEST(Benchmark, EveryScenePassesItsCheckAndIsTimed) {
  for (const BenchmarkScene& scene : benchmark_scenes()) {
    const BenchmarkResult result = run_benchmark(scene, {.backend = "cpu"}, 5);
    EXPECT_EQ(result.effort.particle_steps, result.effort.steps * result.points);
    EXPECT_GT(result.effort.stages.at("transfer"), 0);
  }
}

}  // namespace
}  // namespace pliant::test
