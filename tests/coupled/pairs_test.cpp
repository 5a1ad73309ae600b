#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

using SolverPair = std::pair<std::string, std::string>;

std::vector<SolverPair> every_pair() {
  std::vector<SolverPair> pairs;
  for (std::size_t i = 0; i < all_solvers.size(); ++i) {
    for (std::size_t j = i; j < all_solvers.size(); ++j) pairs.emplace_back(all_solvers[i], all_solvers[j]);
  }
  return pairs;
}

class HeadOn : public ::testing::TestWithParam<SolverPair> {};

TEST_P(HeadOn, KeepsMomentumAddsNoEnergyAndDoesNotPassThrough) {
  const auto& [left, right] = GetParam();
  Simulation simulation(
      scene_of(soft + "simulation = { cell_size = 0.0125, fps = 400, gravity = [0, 0, 0] }\nbodies = [" +
               facing_body(left, -0.0071, "velocity = [0.6, 0, 0]") + "," +
               facing_body(right, 0.0062, "velocity = [-0.4, 0, 0]") + "]"),
      {.backend = "cpu"});
  const Vec3d momentum = momentum_of(simulation);
  const double energy = energy_of(simulation);
  const double scale =
      length(vec(simulation.statistics()[0].momentum)) + length(vec(simulation.statistics()[1].momentum));
  double drift = 0, peak = 0, overlap = -unlimited;
  while (simulation.frame() < 32) {
    simulation.advance_frame();
    drift = std::max(drift, length(momentum_of(simulation) - momentum) / scale);
    peak = std::max(peak, energy_of(simulation) / energy);
    // In the middle, as a limp body may wrap round the other's rim.
    std::array<double, 2> fronts{-unlimited, -unlimited};
    for (std::size_t body = 0; body < 2; ++body) {
      for (const auto& [x, y, z] : simulation.points(body).positions) {
        if (std::max(std::abs(y), std::abs(z)) < 0.015)
          fronts[body] = std::max(fronts[body], body == 0 ? x : -x);
      }
    }
    overlap = std::max(overlap, fronts[0] + fronts[1]);
  }
  EXPECT_LT(measured("momentum", drift), 1e-3);
  EXPECT_LT(measured("energy", peak), 1 + 1e-5);
  // Strands settle into the grooves between particles, which are half a spacing deep.
  EXPECT_LT(measured("overlap_in_cells", overlap / 0.0125), left == "hair" ? 0.5 : 0.25);
  EXPECT_LT(center_of(simulation, 0).x, center_of(simulation, 1).x);
  // Contact itself gives nothing back, and a rigid body or a flat sheet stores nothing.
  const auto springs = [](const std::string& solver) { return solver != "rigid" && solver != "cloth"; };
  EXPECT_GT(measured("parting_speed", velocity_of(simulation, 1).x - velocity_of(simulation, 0).x),
            springs(left) || springs(right) ? 0.02 : -1e-3);
}

INSTANTIATE_TEST_SUITE_P(Pairs, HeadOn, ::testing::ValuesIn(every_pair()),
                         [](const auto& each) { return each.param.first + "_" + each.param.second; });

const std::string stacked_blocks = soft + R"(
  simulation = { cell_size = 0.01, fps = 20 }
  bodies = [
    { material = "m", phase = "top", friction = 0, sampling = "grid", shape = { type = "box", min = [0, 0.02, 0], max = [0.04, 0.04, 0.04] }, velocity = [0.5, 0, 0] },
    { material = "m", phase = "base", sampling = "grid", shape = { type = "box", min = [-0.02, 0, -0.02], max = [0.12, 0.02, 0.06] } },
  ])" + floor_toml + "contact = 'sticky'";

TEST(Phases, SlideWithTheirFriction) {
  EXPECT_NEAR(measured("frictionless", velocity_of(simulate(scene_of(stacked_blocks), 2), 0).x), 0.5, 0.05);
  EXPECT_NEAR(
      measured("rough", velocity_of(simulate(scene_of(stacked_blocks, {"bodies.0.friction=0.3"}), 2), 0).x),
      0.5 - 0.3 * g * 0.1, 0.05);
}

TEST(Phases, PartWhereOnePhaseWouldGlue) {
  const Overrides lifted{"bodies.0.velocity=[0,0.3,0]", "simulation.gravity=[0,0,0]"};
  EXPECT_NEAR(velocity_of(simulate(scene_of(stacked_blocks, lifted), 1), 0).y, 0.3, 1e-4);
  std::string glued = stacked_blocks;
  glued.replace(glued.find("phase = \"top\", friction = 0"), 27, "phase = \"base\"");
  EXPECT_LT(simulate(scene_of(glued, lifted), 1).statistics()[0].min[1], 0.025);
}

}  // namespace
}  // namespace pliant::test
