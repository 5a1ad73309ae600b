#include <gmock/gmock.h>

#include "lagrangian/helpers.hpp"
#include "run/model.hpp"

namespace pliant::test {
namespace {

class Implicit : public ::testing::TestWithParam<std::string> {
 protected:
  Scene scene(const std::string& text, Overrides overrides = {}) const {
    overrides.push_back("bodies.0.solver=" + GetParam());
    return scene_of(text, overrides);
  }
};

TEST_P(Implicit, ACantileverSagsAsInExplicitStepsThatAreFiftyTimesShorter) {
  const std::string beam = R"(
    simulation = { cell_size = 0.01, fps = 100, drag = 120 }
    materials.m = { density = 1000, youngs_modulus = 4e8, poisson_ratio = 0.3 }
    bodies = [{ name = "beam", material = "m", shape = { type = "box", min = [-0.02, 0, 0], max = [0.24, 0.03, 0.03] } }]
    grips = [{ body = "beam", shape = { type = "box", min = [-1, -1, -1], max = [0, 1, 1] } }]
  )";
  Simulation fine = simulate(scene(beam), 7);
  const double step = 50 * 0.07 / double(fine.effort().steps);
  Simulation coarse = simulate(scene(beam, {implicitly, fmt::format("simulation.time_step={}", step)}), 7);
  EXPECT_GT(measured("step_ratio", double(fine.effort().steps) / double(coarse.effort().steps)), 40);
  EXPECT_NEAR(measured("sag_ratio", coarse.statistics()[0].min[1] / fine.statistics()[0].min[1]), 1, 0.03);
  EXPECT_NEAR(coarse.forces()[0].value[1] / (-9.81 * coarse.statistics()[0].mass), 1, 0.01);
}

const std::string stiff_block = R"(
  simulation = { cell_size = 0.02, fps = 20, integrator = "implicit", time_step = 2e-3 }
  materials.m = { density = 1000, youngs_modulus = 5e7, poisson_ratio = 0.3 }
  bodies = [{ material = "m", shape = { type = "box", min = [0, 0, 0], max = [0.12, 0.04, 0.08] } }]
)";

TEST_P(Implicit, AFreeBodyKeepsItsMomentumAtAnyTolerance) {
  const Simulation block =
      simulate(scene(stiff_block, {"bodies.0.angular_velocity=[3,10,5]", "bodies.0.velocity=[1,0,0]"}), 2);
  const Vec3d velocity = (1 / block.statistics()[0].mass) * momentum_of(block);
  EXPECT_LT(measured("velocity_error", length(velocity - Vec3d{1, -0.981, 0})), 2e-5);
}

TEST_P(Implicit, ABlockSlidesOrHoldsByCoulombsLaw) {
  const double along = 9.81 * 0.5, down = 9.81 * std::sqrt(0.75);
  for (const double friction : {0.3, 0.7}) {
    Simulation block = simulate(scene(stiff_block + floor_toml + fmt::format("friction = {}", friction),
                                      {fmt::format("simulation.gravity=[{},{},0]", along, -down)}),
                                2);
    const double before = momentum_of(block).x;
    while (block.frame() < 4) block.advance_frame();
    EXPECT_NEAR(measured(fmt::format("acceleration_{}", friction),
                         (momentum_of(block).x - before) / (0.1 * block.statistics()[0].mass)),
                std::max(along - friction * down, 0.0), 0.05);
  }
}

TEST_P(Implicit, AnImpactAddsNoEnergyAndDoesNotPassAThinWall) {
  Simulation block(scene(stiff_block + R"(
    colliders = [{ shape = { type = "box", min = [-1, -0.011, -1], max = [1, -0.01, 1] }, friction = 0.3 }])",
                         {"bodies.0.velocity=[0.5,-3,0]", "bodies.0.rotate=[0,0,10]", yielding,
                          "materials.m.yield_stress=2e5", "simulation.fps=100"}),
                   {.backend = "cpu"});
  EXPECT_LT(measured("energy_ratio", peak_energy_ratio(block, 5, 9.81)), 1);
  EXPECT_GT(block.statistics()[0].min[1], -0.01);
}

TEST_P(Implicit, SlidingTakesFewIterations) {
  const auto solver = make_solver(
      Backend::cpu,
      build_model(scene(stiff_block + floor_toml + "friction = 0.3", {"simulation.gravity=[5,-8.5,0]"})
                      .description()),
      {});
  while (solver->status().time < 0.1) solver->advance_towards(0.1);
  const auto per_step = [&](const char* name) {
    return measured(name,
                    double(solver->solve_counts().at(name).iterations) / double(solver->status().steps));
  };
  EXPECT_EQ(solver->status().retries, 0);
  EXPECT_LT(per_step("newton"), 4);
  // A wave crosses 26 cells in a step, and a diagonal preconditioner would need an iteration for each.
  EXPECT_LT(per_step("cg"), 13);
}

INSTANTIATE_TEST_SUITE_P(BothKinds, Implicit, ::testing::Values("mpm", "lagrangian"),
                         [](const auto& each) { return each.param; });

TEST(ImplicitSteps, OneThatFailsIsTakenAgainShorterAndReported) {
  std::vector<std::string> warnings;
  // Let go all at once, the bar would snap back by more than a cell in one step.
  Simulation bar =
      simulate(gripped_bar(0.2, 0.03, 0.1, {implicitly, "simulation.fps=10", "grips.1.release=0.5"}), 7,
               {.backend = "cpu", .warn = [&](const std::string& text) { warnings.push_back(text); }});
  EXPECT_GT(measured("retries", double(bar.effort().retried_steps)), 0);
  EXPECT_THAT(warnings, ::testing::ElementsAre(::testing::HasSubstr("taken again")));
  EXPECT_NEAR(bar.statistics()[0].max[0], 0.22, 0.01);
}

}  // namespace
}  // namespace pliant::test
