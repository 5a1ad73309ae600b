#include <gmock/gmock.h>

#include "support/scenes.hpp"

namespace pliant::test {
namespace {

// The wave speed is 10 m/s, so the automatic step is 0.5 × 0.02 / 10 = 1 ms.
const std::string resting = R"(
  simulation = { cell_size = 0.02, fps = 10, gravity = [0, 0, 0] }
  materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0 }
  bodies = [{ material = "m", shape = { type = "sphere", center = [0, 0.03, 0], radius = 0.03 } }]
)";

std::uint64_t steps_with(const std::vector<std::string>& overrides,
                         std::vector<std::string>* warnings = nullptr) {
  const auto warn = [warnings](const std::string& text) {
    if (warnings != nullptr) warnings->push_back(text);
  };
  return simulate(scene_of(resting, overrides), 1, {.backend = "cpu", .warn = warn}).effort().steps;
}

TEST(StepSize, FollowsWavesPointsAndColliders) {
  EXPECT_EQ(steps_with({}), 100);
  EXPECT_EQ(steps_with({"simulation.cfl=0.25"}), 200);
  EXPECT_NEAR(double(steps_with({"bodies.0.velocity=[0,30,0]"})), 400, 1);
  EXPECT_EQ(
      steps_with({"colliders.0={shape={type='sphere',center=[9,0,0],radius=1},motion={velocity=[20,0,0]}}"}),
      300);
}

TEST(StepSize, ShrinksAsSnowPacks) {
  const std::vector<std::string> snow{"materials.m.plasticity=snow",
                                      "colliders.0={shape={type='plane',normal=[0,1,0]}}",
                                      "bodies.0.velocity=[0,-3,0]"};
  std::vector<std::string> soft = snow;
  soft.emplace_back("materials.m.hardening_exponent=0");
  EXPECT_GT(double(steps_with(snow)), 1.5 * double(steps_with(soft)));
}

TEST(StepSize, AStableRequestIsKeptAndAnUnstableOneSubdividedWithOneWarning) {
  std::vector<std::string> warnings;
  EXPECT_EQ(steps_with({"simulation.time_step=4e-4"}, &warnings), 250);
  EXPECT_THAT(warnings, ::testing::IsEmpty());
  EXPECT_EQ(steps_with({"simulation.time_step=0.01"}, &warnings), 100);
  EXPECT_THAT(warnings, ::testing::ElementsAre(::testing::HasSubstr("subdivided")));
}

TEST(StepSize, ALoneDropOfEachStiffKindStaysCalm) {
  // One point to a cell and no neighbours is the least stable arrangement.
  for (const char* material : {"materials.m={preset='water'}", "materials.m={preset='honey',viscosity=500}",
                               "materials.m.poisson_ratio=0.49"}) {
    const Scene scene =
        scene_of(resting + floor_toml,
                 {material, "bodies.0.shape={type='box',min=[0,0.003,0],max=[0.02,0.023,0.02]}",
                  "bodies.0.spacing=0.02", "bodies.0.sampling=grid", "bodies.0.velocity=[0.1,-1,0]"});
    const BodyStatistics body = simulate(scene, 5).statistics()[0];
    EXPECT_LT(body.kinetic_energy + body.elastic_energy, 0.505 * body.mass) << material;
  }
}

}  // namespace
}  // namespace pliant::test
