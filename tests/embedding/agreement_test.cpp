#include "support/agreement.hpp"

#include "embedding/helpers.hpp"
#include "geometry/test_volumes.hpp"
#include "support/meshes.hpp"

namespace pliant::test {
namespace {

class EachSolid : public ::testing::TestWithParam<const char*> {};

TEST_P(EachSolid, MatchesTheReference) {
  expect_agreement(
      thrown_ball(materials.at(GetParam()), {"bodies.0.solver=embedding", "simulation.cell_size=0.016"}));
}

INSTANTIATE_TEST_SUITE_P(Agreement, EachSolid,
                         ::testing::Values("jelly", "rubber", "clay", "metal", "sand", "snow", "viscoplastic",
                                           "softening"),
                         [](const auto& test) { return test.param; });

TEST(Agreement, ViscousBodiesThatMeet) {
  expect_agreement(scene_of(embedded_cube + R"(
    spacing = 0.02
    velocity = [1, 0, 0]
    angular_velocity = [0, 5, 10]
    [[bodies]]
    solver = "embedding"
    material = "jelly"
    shape = { type = "sphere", center = [0.1, 0.01, 0], radius = 0.035 }
    spacing = 0.014
    velocity = [-2, 0.5, 0]
    friction = 0.3
  )",
                            {yielding, "materials.m.yield_stress=2e3", "materials.m.viscosity=100",
                             "simulation.rpic_damping=0.3", "simulation.drag=3", "simulation.wind=[0,1,0]"}));
}

TEST(Agreement, GripsAMeshAndRemoval) {
  const ScratchFolder folder;
  expect_agreement(
      scene_of(embedded_cube + fmt::format(R"(
    velocity = [1.5, 0, 0]
    [[grips]]
    body = "body"
    shape = {{ type = "sphere", center = [-0.05, 0.05, 0], radius = 0.04 }}
    motion = {{ angular_velocity = [0, 20, 0] }}
    release = 0.008
    [[colliders]]
    shape = {{ type = "mesh", file = '{}' }}
    translate = [0.075, 0, 0]
    friction = 0.4
    motion = {{ velocity = [-0.5, 0, 0] }}
    [[colliders]]
    shape = {{ type = "plane", point = [0, -0.05, 0], normal = [0, 1, 0] }}
    contact = "sticky"
    [[kill_volumes]]
    shape = {{ type = "sphere", center = [0.06, 0.04, 0.04], radius = 0.03 }}
  )",
                                           folder.write("sheet.obj", sheet_obj(0.2, -0.01)).string()),
               {"simulation.cell_size=0.02", yielding, "materials.m.yield_stress=4e3"}));
}

TEST(Agreement, ASheetAndAStrand) {
  const ScratchFolder folder;
  for (const Vec3i& counts : {Vec3i{9, 1, 9}, Vec3i{20, 1, 1}}) {
    expect_agreement(
        scene_of(embedded_cube + R"(
      velocity = [0, -1, 0]
      [[colliders]]
      shape = { type = "sphere", center = [0.012, -0.036, 0.003], radius = 0.03 }
    )",
                 {points_override(folder, lattice(counts)), yielding, "materials.m.yield_stress=1e3"}));
  }
}

TEST(Agreement, ATurningLevelSet) {
  const ScratchFolder folder;
  write_vdb(folder.path() / "ball.vdb", {ball_grid(0.1)});
  const Scene scene = Scene::parse(embedded_cube + R"(
    velocity = [0, -1.5, 0]
    [[colliders]]
    shape = { type = "volume", file = "ball.vdb" }
    scale = 0.04
    translate = [0.002, -0.1, 0]
    friction = 0.3
    motion = { angular_velocity = [0, 5, 3] }
  )",
                                   folder.path() / "scene.toml", {"simulation.cell_size=0.02"});
  expect_agreement(scene);
  EXPECT_GT(simulate(scene, 1).statistics()[0].momentum[1], 0);
}

TEST(Agreement, UnevenSampling) {
  expect_agreement(thrown_ball(materials.at("clay"), {"bodies.0.solver=embedding", "bodies.0.spacing=0.012",
                                                      "bodies.0.interior_spacing=0.024"}));
}

}  // namespace
}  // namespace pliant::test
