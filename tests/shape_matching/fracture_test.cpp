#include "shape_matching/helpers.hpp"

namespace pliant::test {
namespace {

/// The greatest mean stress over a frame, and the strain at which the first link broke.
std::pair<double, double> pull_apart(Simulation& simulation, double speed) {
  const std::size_t links = simulation.points(0).edges.size();
  double stress = 0, strain = 0;
  while (simulation.time() < 1) {
    simulation.advance_frame();
    stress = std::max(stress, simulation.forces()[0].value[0] / bar_section);
    if (simulation.points(0).edges.size() == links)
      strain = std::log1p(speed * simulation.time() / bar_length);
  }
  return {stress, strain};
}

TEST(Fracture, ARankineBarBreaksInTwoNearItsStrength) {
  const Overrides brittle{"materials.m.plasticity=rankine", "materials.m.tensile_strength=3e4",
                          "simulation.fps=50", "simulation.drag=5"};
  Simulation simulation(pulled_bar(0.13, brittle), {.backend = "cpu"});
  EXPECT_NEAR(measured("strength", pull_apart(simulation, 0.13).first / 3e4), 0.9, 0.25);
  EXPECT_GE(measured("pieces", piece_count(simulation.points(0))), 2);
  EXPECT_LE(piece_count(simulation.points(0)), 6);
  // Compression does not break it.
  EXPECT_EQ(piece_count(simulate(pulled_bar(-0.065, brittle), 50).points(0)), 1);
}

TEST(Fracture, ADuctileBarStretchesFirst) {
  Simulation simulation(
      pulled_bar(0.7, {yielding, "materials.m.yield_stress=2e4", "materials.m.hardening_modulus=1e5",
                       "materials.m.fracture_strain=0.25", "simulation.fps=50"}),
      {.backend = "cpu"});
  EXPECT_NEAR(measured("strain", pull_apart(simulation, 0.7).second), 0.2, 0.07);
  const BodyFrame frame = simulation.points(0);
  EXPECT_GE(piece_count(frame), 2);
  EXPECT_GT(std::ranges::max(values_of(frame, "damage")), 0.3);
}

TEST(Fracture, StruckPlatesGoFromShatteringToDenting) {
  Simulation simulation(shipped("struck_plates"), {.backend = "cpu"});
  const std::size_t links = simulation.points(6).edges.size();
  while (simulation.frame() < 18) simulation.advance_frame();
  std::vector<int> pieces;
  std::vector<std::size_t> kept;
  for (const std::size_t plate : {0, 2, 4, 6}) {
    pieces.push_back(
        int(measured(fmt::format("pieces {}", plate / 2), piece_count(simulation.points(plate)))));
    kept.push_back(std::size_t(
        measured(fmt::format("links {}", plate / 2), double(simulation.points(plate).edges.size()))));
  }
  EXPECT_GT(pieces[0], 20);
  EXPECT_TRUE(std::ranges::is_sorted(pieces, std::greater<>()));
  EXPECT_TRUE(std::ranges::is_sorted(kept));
  EXPECT_LT(kept[2], links);
  EXPECT_EQ(kept[3], links);
  EXPECT_GT(measured("dent", simulation.statistics()[6].max[2]), 0.2);
  EXPECT_LT(simulation.statistics()[7].max[2], simulation.statistics()[6].max[2]);
}

TEST(Fracture, RemovedParticlesLetGo) {
  Simulation simulation(scene_of(matched_cube + R"(
    velocity = [0, -1, 0]
    [[kill_volumes]]
    shape = { type = "box", min = [-0.07, -1, -1], max = [0.07, -0.3, 1] }
  )",
                                 {box_override(0.8, 0.2, 0.2)}),
                        {.backend = "cpu"});
  while (simulation.frame() < 8) simulation.advance_frame();
  const BodyFrame frame = simulation.points(0);
  EXPECT_LT(frame.ids.size(), 32);
  EXPECT_EQ(piece_count(frame), 2);
  for (const auto& velocity : frame.velocities) EXPECT_NEAR(velocity[1], -1, 1e-3);
}

}  // namespace
}  // namespace pliant::test
