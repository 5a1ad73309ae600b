#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

class Leaving : public ::testing::TestWithParam<std::string> {};

TEST_P(Leaving, ABodyGoesWhollyAndTimeStaysExact) {
  const std::string bystander = "," + facing_body("rigid", 0.1, "name = 'bystander'") + "]";
  const std::string start = soft + R"(
    simulation = { cell_size = 0.025, fps = 30, gravity = [0, 0, 0] }
    domain = { min = [-0.0612, -1, -1], max = [1, 1, 1] }
    bodies = [)" + facing_body(GetParam(), -0.005, "velocity = [-1, 0, 0]");
  for (const std::string& company : {std::string("]"), bystander}) {
    Simulation simulation(scene_of(start + company), {.backend = "cpu"});
    for (int frame = 1; frame <= 4; ++frame) {
      simulation.advance_frame();
      EXPECT_EQ(simulation.time(), frame / 30.0);
    }
    EXPECT_EQ(simulation.statistics()[0].points, 0);
    EXPECT_TRUE(simulation.points(0).faces.empty() && simulation.points(0).edges.empty());
  }
}

INSTANTIATE_TEST_SUITE_P(Solvers, Leaving, ::testing::ValuesIn(all_solvers),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace pliant::test
