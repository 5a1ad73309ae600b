#include "shape_matching/helpers.hpp"

namespace pliant::test {
namespace {

/// In turns, added up slice by slice.
double kept_twist(const BodyFrame& rest, const BodyFrame& now) {
  double total = 0, last = 0;
  for (int slice = 0; slice < 20; ++slice) {
    const double angle = turn_about_y(rest, now, [slice](const Vec3d& p) { return int(p.y / 0.1) == slice; });
    total += std::remainder(angle - last, 2 * pi);
    last = angle;
  }
  return total / (2 * pi);
}

std::vector<double> twists_after(const Overrides& overrides) {
  Simulation simulation(shipped("twisted_bars", overrides), {.backend = "cpu"});
  const std::vector<BodyFrame> rest{simulation.points(0), simulation.points(1), simulation.points(2)};
  std::vector<double> twists;
  for (const int frame : {28, 120}) {
    while (simulation.frame() < frame) simulation.advance_frame();
    for (std::size_t bar = 0; bar < 3; ++bar) twists.push_back(kept_twist(rest[bar], simulation.points(bar)));
  }
  return twists;
}

TEST(TwistedBars, KeepMoreTwistAsPlasticityRises) {
  const std::vector<double> twists = twists_after({});
  for (int bar = 0; bar < 3; ++bar) EXPECT_NEAR(twists[bar], 1, 0.02);
  EXPECT_GT(measured("low", twists[3]), 0.05);
  EXPECT_GT(measured("medium", twists[4]), twists[3] + 0.1);
  EXPECT_GT(measured("high", twists[5]), twists[4] + 0.1);
  EXPECT_LT(twists[5], 1);
}

TEST(TwistedBars, AnElasticOneKeepsNone) {
  const std::vector<double> twists =
      twists_after({"materials.low={density=1000,youngs_modulus=5e6,poisson_ratio=0.3}"});
  EXPECT_NEAR(twists[0], 1, 0.02);
  EXPECT_NEAR(measured("elastic", twists[3]), 0, 0.01);
}

TEST(Flow, KeepsTheDeterminantAtOne) {
  // The second crushes the bar to a third of its length.
  for (const double speed : {1.0, -0.9}) {
    const BodyFrame frame = simulate(pulled_bar(speed, {yielding, "materials.m.yield_stress=1e4",
                                                        "materials.m.hardening_modulus=5e4"}),
                                     12)
                                .points(0);
    double error = 0, flow = 0;
    for (std::size_t i = 0; i < frame.ids.size(); ++i) {
      const Mat3d plastic = matrix_in(frame, "plastic_deformation", i);
      error = std::max(error, std::abs(determinant(plastic) - 1));
      flow = std::max(flow, squared_norm(plastic - identity<double>()));
    }
    EXPECT_GT(flow, 0.25);
    EXPECT_LT(measured(fmt::format("error {}", speed), error), 1e-6);
  }
}

double bar_stress(const Simulation& simulation) { return simulation.forces()[0].value[0] / bar_section; }

TEST(Flow, ABarYieldsAtItsYieldStressAndHardens) {
  const Overrides plain{yielding, "materials.m.yield_stress=1e4", "simulation.drag=5"};
  const double level = bar_stress(simulate(pulled_bar(0.065, plain), 10));
  EXPECT_NEAR(measured("yield", level / 1e4), 1, 0.25);

  Overrides hardening = plain;
  hardening.emplace_back("materials.m.hardening_modulus=2e5");
  const double strain = 0.95 * 0.065 / bar_length, expected = (1e4 + 2e5 * strain) / (1 + 2e5 / 1e6);
  EXPECT_NEAR(measured("hardened", bar_stress(simulate(pulled_bar(0.065, hardening), 10)) / expected), 1,
              0.25);
}

TEST(Flow, StressBeyondYieldFadesAtTheFlowRateWhateverTheStep) {
  std::vector<double> kept;
  for (const char* cfl : {"simulation.cfl=0.5", "simulation.cfl=0.25"}) {
    Simulation simulation =
        simulate(pulled_bar(0.03, {yielding, "materials.m.yield_stress=1", "materials.m.flow_rate=0.5",
                                   "simulation.drag=10", cfl}),
                 15);
    const double before = bar_stress(simulation);
    while (simulation.frame() < 35) simulation.advance_frame();
    kept.push_back(bar_stress(simulation) / before);
  }
  EXPECT_NEAR(measured("rate", -std::log(kept[0]) / 2), 0.5, 0.15);
  EXPECT_NEAR(kept[1] / kept[0], 1, 0.05);
}

TEST(Flow, ARodOfOneRowStaysBent) {
  const auto drop_after_release = [](const Overrides& material) {
    Overrides all{box_override(1.2, 0.1, 0.1), "simulation.drag=4"};
    all.insert(all.end(), material.begin(), material.end());
    return -simulate(scene_of(matched_cube + R"(
      [[grips]]
      body = "body"
      shape = { type = "box", min = [-1, -1, -1], max = [-0.4, 1, 1] }
      [[colliders]]
      shape = { type = "sphere", center = [0.4, 0.26, 0], radius = 0.2 }
      motion = { keyframes = [{ time = 0 }, { time = 1, translate = [0, -0.3, 0] }, { time = 2, translate = [0, 0, 0] }] }
    )",
                              all),
                     60)
                .statistics()[0]
                .min[1];
  };
  EXPECT_LT(drop_after_release({}), 0.02);
  EXPECT_GT(drop_after_release({yielding, "materials.m.yield_stress=3e3"}), 0.2);
}

}  // namespace
}  // namespace pliant::test
