#include "support/agreement.hpp"

#include "elastons/helpers.hpp"

namespace pliant::test {
namespace {

Scene tumbling(const Vec3d& size, Overrides more) {
  more.insert(more.begin(), {"materials.m.youngs_modulus=1e5", "bodies.0.velocity=[0.2,-1,0.1]",
                             "bodies.0.angular_velocity=[3,-5,8]", "simulation.gravity=[0,-9.81,0]",
                             "simulation.drag=2", "simulation.wind=[1,0,0]", "simulation.rpic_damping=0.1"});
  return elaston_scene(size, more);
}

const std::string hard_floor =
    "colliders=[{shape={type=plane,point=[0,-0.0103,0],normal=[0,1,0]},friction=0.4}]";

TEST(ElastonAgreement, OfASolidOnAFloor) { expect_agreement(tumbling({0.05, 0.02, 0.03}, {hard_floor}), 8); }

TEST(ElastonAgreement, OfLinearSamples) {
  expect_agreement(tumbling({0.05, 0.02, 0.03}, {hard_floor, "bodies.0.order=linear"}), 8);
}

TEST(ElastonAgreement, OfASheetThatIsCutAndLosesPoints) {
  expect_agreement(tumbling({0.07, 0.002, 0.04}, {"grips=[" + grip_between(-1, -0.025) + "]",
                                                  "domain={min=[-1,-0.0072,-1],max=[1,1,1]}",
                                                  "colliders=[{cuts=true,shape={type=capsule,start=[0.004,-0."
                                                  "1,0.017],end=[0.004,0.1,0.017],radius=0.001},"
                                                  "motion={velocity=[0,0,-3]}},{cuts=true,shape={type=box,"
                                                  "min=[0.0145,-0.1,0],max=[0.0155,0.1,0.1]}}]"}),
                   12);
}

TEST(ElastonAgreement, OfARodThatIsTurnedAndLetGo) {
  expect_agreement(
      tumbling(
          {0.15, 0.004, 0.004},
          {"grips=[" + grip_between(-1, -0.055, ",motion={angular_velocity=[20,9,0]},release=0.008") + "]"}),
      15);
}

TEST(ElastonAgreement, ThroughAResampling) {
  const Scene scene = tumbling({0.06, 0.02, 0.02},
                               {yielding, "materials.m.yield_stress=2e3", "materials.m.hardening_modulus=5e3",
                                "materials.m.flow_rate=2000", "simulation.time_step=5e-4",
                                "grips=[" + grip_between(-1, -0.02) + "," +
                                    grip_between(0.02, 1, ",motion={velocity=[1.2,0,0]}") + "]"});
  const auto solver = make_solver(Backend::cpu, build_model(scene.description()), {});
  while (solver->status().steps < 12) solver->advance_towards(solver->status().time + 5e-4);
  ASSERT_GE(solver->solve_counts()["resampling"].solves, 1);
  expect_agreement(scene, 12);
}

TEST(ElastonAgreement, AmongOtherSolvers) {
  expect_agreement(scene_of(R"(
    simulation = { cell_size = 0.01, gravity = [0, 0, 0], time_step = 2e-4 }
    materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3 }
    bodies = [
      { solver = "elastons", material = "m", shape = { type = "box", min = [0, 0, 0], max = [0.03, 0.02, 0.02] } },
      { solver = "elastons", material = "m", shape = { type = "box", min = [0.0301, 0.002, 0.003], max = [0.06, 0.006, 0.007] }, velocity = [-1, 0, 0] },
      { solver = "fem", material = "m", shape = { type = "box", min = [0.002, -0.0102, 0.001], max = [0.023, -0.0002, 0.018] }, velocity = [0.1, 0.7, 0] },
      { material = "m", shape = { type = "box", min = [0.003, 0.0195, 0.002], max = [0.023, 0.03, 0.017] }, velocity = [0, -1, 0.1] },
    ])"),
                   8);
}

}  // namespace
}  // namespace pliant::test
