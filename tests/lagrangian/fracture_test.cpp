#include <gmock/gmock.h>

#include <numeric>

#include "lagrangian/helpers.hpp"

namespace pliant::test {
namespace {

// The frames are short, as a force is the mean over one.
const Overrides rankine{"simulation.fps=400", "materials.m.plasticity=rankine",
                        "materials.m.tensile_strength=4e3", "materials.m.hardening_modulus=-3e4"};

Overrides with(Overrides settings, const Overrides& more) {
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}

class RankineBar : public ::testing::TestWithParam<std::pair<std::string, Overrides>> {};

TEST_P(RankineBar, BreaksAtItsStrengthTimesItsSection) {
  Simulation bar(gripped_bar(0.12, 0.04, 0.015, with(rankine, GetParam().second)), {.backend = "cpu"});
  double peak = 0;
  while (bar.frame() < 200) {
    bar.advance_frame();
    peak = std::max(peak, pull_on_left(bar));
  }
  EXPECT_NEAR(measured("strength_ratio", peak / (4e3 * 0.04 * 0.04)), 1, 0.1);
  EXPECT_LT(measured("force_left", std::abs(pull_on_left(bar)) / peak), 0.05);
}

INSTANTIATE_TEST_SUITE_P(Fracture, RankineBar,
                         ::testing::Values(std::pair("particles", Overrides{}),
                                           std::pair("mesh", Overrides{as_mesh}),
                                           std::pair("implicit_particles", Overrides{implicitly}),
                                           std::pair("implicit_mesh", Overrides{as_mesh, implicitly})),
                         [](const auto& each) { return each.param.first; });

const std::string smash = R"(
  simulation = { cell_size = 0.015, fps = 100, gravity = [0, 0, 0] }
  output = { attributes = ["mass", "damage", "rest_position", "volume"] }
  materials.m = { density = 1000, youngs_modulus = 2e5, poisson_ratio = 0.3, fracture_strain = 0.1 }
  bodies = [
    { solver = "lagrangian", material = "m", shape = { type = "box", min = [0, 0, 0], max = [0.06, 0.06, 0.06] }, velocity = [5, 0, 0] },
    { solver = "lagrangian", material = "m", shape = { type = "box", min = [0.07, 0.02, 0], max = [0.12, 0.08, 0.05] }, velocity = [-3, 0, 0] },
  ]
)";

TEST(Fracture, DebrisTakesOverWithItsElementsMassAndMomentum) {
  Simulation crash(scene_of(smash),
                   {.backend = "cpu", .warn = [](const std::string& text) { ADD_FAILURE() << text; }});
  const std::size_t vertices = crash.statistics()[1].points;
  const Vec3d momentum = momentum_of(crash);
  EXPECT_LT(peak_energy_ratio(crash, 3, 0), 1);
  EXPECT_LT(measured("momentum_error", length(momentum_of(crash) - momentum) / length(momentum)), 1e-4);

  const BodyFrame frame = crash.points(1);
  ASSERT_GT(frame.ids.size(), 2 * vertices);
  EXPECT_EQ(std::ranges::adjacent_find(frame.ids, std::greater_equal()), frame.ids.end());
  const std::vector<float>& masses = values_of(frame, "mass");
  EXPECT_NEAR(std::accumulate(masses.begin(), masses.end(), 0.0), 1000 * 0.05 * 0.06 * 0.05, 1e-6);
  EXPECT_THAT(std::span(values_of(frame, "damage")).subspan(vertices), ::testing::Each(1.0f));
  EXPECT_LT(size_of(places_of(frame, "rest_position")).x, 0.05 + 1e-6);
}

/// In a closed cylinder, rubble that has lost all its strength still bears the piston.
TEST(Fracture, DebrisKeepsItsVolumeUnderPressure) {
  const Simulation press = simulate(scene_of(R"(
    simulation = { cell_size = 0.015, fps = 20, gravity = [0, 0, 0], drag = 50 }
    domain = { min = [0, 0, 0], max = [0.06, 1, 0.06], boundary = "wall" }
    materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3, plasticity = "von_mises", yield_stress = 500, hardening_modulus = -1e5 }
    bodies = [{ solver = "lagrangian", material = "m", shape = { type = "box", min = [0, 0, 0], max = [0.06, 0.09, 0.06] } }]
    colliders = [{ shape = { type = "plane", point = [0, 0.09, 0], normal = [0, -1, 0] }, motion = { velocity = [0, -0.1, 0], until = 0.3 } }]
  )"),
                                    8);
  // The Cauchy pressure K ln(J) / J, with J = 2/3. Debris that spreads into the corners eases it.
  const double full = 1e5 / 1.2 * std::log(1.5) * 1.5 * 0.06 * 0.06;
  EXPECT_NEAR(measured("pressure_ratio", press.forces()[0].value[1] / full), 0.75, 0.35);
}

TEST(Fracture, AMeshThatFlowsTooFarGoesOnAsParticles) {
  Simulation pile = simulate(scene_of(R"(
    simulation = { cell_size = 0.02, fps = 10 }
    bodies = [{ solver = "lagrangian", material = "sand", shape = { type = "box", min = [0, 0, 0], max = [0.06, 0.12, 0.06] }, velocity = [0, -1, 0] }]
  )" + floor_toml),
                             2);
  EXPECT_NEAR(pile.statistics()[0].mass, 2200 * 0.06 * 0.12 * 0.06, 1e-5);
  EXPECT_LT(pile.statistics()[0].max[1], 0.06);
  // A wave crosses the cell in 1.4 ms.
  EXPECT_LT(measured("steps", double(pile.effort().steps)), 0.2 / 1.4e-3 * 20);
}

}  // namespace
}  // namespace pliant::test
