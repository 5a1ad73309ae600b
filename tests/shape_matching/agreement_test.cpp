#include "support/agreement.hpp"

#include "backends.hpp"
#include "geometry/test_volumes.hpp"
#include "run/model.hpp"
#include "shape_matching/helpers.hpp"
#include "support/meshes.hpp"

namespace pliant::test {
namespace {

class EachSolid : public ::testing::TestWithParam<const char*> {};

TEST_P(EachSolid, MatchesTheReference) {
  expect_agreement(thrown_ball(materials.at(GetParam()), {"bodies.0.solver=shape_matching"}));
}

INSTANTIATE_TEST_SUITE_P(Agreement, EachSolid,
                         ::testing::Values("jelly", "clay", "metal", "viscoplastic", "softening",
                                           "fracture_strain"),
                         [](const auto& test) { return test.param; });

TEST(Agreement, BodiesThatMeetInStepsOfSeveralPasses) {
  expect_agreement(scene_of(matched_cube + R"(
    velocity = [1, 0, 0]
    angular_velocity = [0, 1, 2]
    [[bodies]]
    solver = "shape_matching"
    material = "jelly"
    shape = { type = "sphere", center = [0.34, 0.03, 0], radius = 0.12 }
    spacing = 0.07
    velocity = [-1, 0.5, 0]
    friction = 0.3
    [[bodies]]
    solver = "shape_matching"
    material = "metal"
    shape = { type = "sphere", center = [0.05, 0.33, 0], radius = 0.1 }
    spacing = 0.3
    velocity = [0.5, -2, 0]
  )",
                            {yielding, "materials.m.yield_stress=2e4", "simulation.rpic_damping=0.3",
                             "simulation.drag=3", "simulation.wind=[0,1,0]", "simulation.time_step=0.006"}),
                   25);
}

TEST(Agreement, GripsAMeshAndRemoval) {
  const ScratchFolder folder;
  expect_agreement(
      scene_of(matched_cube + fmt::format(R"(
    velocity = [1.5, 0, 0]
    [[grips]]
    body = "body"
    shape = {{ type = "sphere", center = [-0.2, 0.2, 0], radius = 0.17 }}
    motion = {{ angular_velocity = [0, 5, 0] }}
    release = 0.08
    [[colliders]]
    shape = {{ type = "mesh", file = '{}' }}
    translate = [0.27, 0, 0]
    friction = 0.4
    motion = {{ velocity = [-0.5, 0, 0] }}
    [[colliders]]
    shape = {{ type = "plane", point = [0, -0.19, 0], normal = [0, 1, 0] }}
    contact = "slip"
    friction = 0.1
    [[colliders]]
    shape = {{ type = "sphere", center = [-0.15, 0, -0.29], radius = 0.1 }}
    contact = "sticky"
    [[kill_volumes]]
    shape = {{ type = "sphere", center = [0.25, 0.15, 0.15], radius = 0.1 }}
  )",
                                          folder.write("sheet.obj", sheet_obj(0.8, -0.04)).string()),
               {yielding, "materials.m.yield_stress=4e4"}));
}

TEST(Agreement, APlateAndARod) {
  for (const std::string& shape : {box_override(0.6, 0.08, 0.6), box_override(1.2, 0.1, 0.1)}) {
    expect_agreement(scene_of(matched_cube + R"(
      velocity = [0, -2, 0]
      [[colliders]]
      shape = { type = "sphere", center = [0.012, -0.26, 0.003], radius = 0.2 }
    )",
                              {shape, yielding, "materials.m.yield_stress=1e4"}));
  }
}

TEST(Agreement, ATurningLevelSet) {
  const ScratchFolder folder;
  write_vdb(folder.path() / "ball.vdb", {ball_grid(0.1)});
  const Scene scene = Scene::parse(matched_cube + R"(
    velocity = [0, -1.5, 0]
    [[colliders]]
    shape = { type = "volume", file = "ball.vdb" }
    scale = 0.3
    translate = [0.01, -0.55, 0]
    friction = 0.3
    motion = { angular_velocity = [0, 2, 1] }
  )",
                                   folder.path() / "scene.toml");
  expect_agreement(scene);
  EXPECT_GT(simulate(scene, 2).statistics()[0].momentum[1], -0.5 * 64 * 1.5);
}

TEST(Agreement, TheTotals) {
  const Scene scene = thrown_ball(materials.at("jelly"), {"bodies.0.solver=shape_matching",
                                                          "simulation.time_step=1e-3", "simulation.fps=50"});
  const BodyStatistics expected = simulate(scene, 1, {.backend = "reference"}).statistics()[0];
  for (const SimulationOptions& options : fast_backends()) {
    const BodyStatistics found = simulate(scene, 1, options).statistics()[0];
    EXPECT_NEAR(found.elastic_energy / expected.elastic_energy, 1, 1e-3) << label(options);
    EXPECT_NEAR(found.kinetic_energy / expected.kinetic_energy, 1, 1e-3) << label(options);
  }
}

TEST(CudaStep, WaitsOnceHoweverManyPassesItHas) {
  const auto solver = emulated::make_shape_matching_solver(
      build_model(scene_of(matched_cube, {"simulation.time_step=0.05"}).description()), {});
  const auto waits = [&solver] {
    std::uint64_t total = 0;
    for (const auto& [stage, counters] : emulated::shape_matching_counters(*solver))
      total += counters.blocking_syncs;
    return total;
  };
  solver->advance_towards(0.05);
  const std::uint64_t before = waits();
  solver->advance_towards(0.1);
  EXPECT_EQ(solver->status().steps, 2);
  EXPECT_EQ(waits() - before, 1);
}

}  // namespace
}  // namespace pliant::test
