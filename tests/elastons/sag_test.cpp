#include "elastons/helpers.hpp"

namespace pliant::test {
namespace {

/// Clamped at x = 0, under a weight so light that linear theory holds.
struct Cantilever {
  const char* name;
  double length, depth, width;  ///< a width of zero makes it round, with that depth as its diameter
  double poisson_ratio;
  /// The stiffness over that of a beam.
  double stiffening = 1;

  friend std::ostream& operator<<(std::ostream& out, const Cantilever& c) { return out << c.name; }
};

/// The sag near the tip, over what Timoshenko's theory gives, less 1.
double sag_error(const Cantilever& beam, double spacing, const Overrides& more = {}) {
  constexpr double young = 1e6, density = 1000;
  const double span = beam.length, gyration = square(beam.depth) / (beam.width > 0 ? 12 : 16);
  const double bending = beam.stiffening * young * gyration,
               shearing = 5.0 / 6 * young / (2 + 2 * beam.poisson_ratio);
  const double gravity = 0.01 * span * 8 * bending / (density * std::pow(span, 4));
  const double pitch = 3.516 / square(span) * std::sqrt(bending / density);
  // Critical damping, and long steps, as only the end matters.
  Overrides overrides{fmt::format("bodies.0.translate=[{},0,0]", span / 2 - spacing),
                      fmt::format("bodies.0.spacing={}", spacing),
                      fmt::format("simulation.gravity=[0,-{},0]", gravity),
                      fmt::format("simulation.drag={}", 1.5 * pitch),
                      fmt::format("simulation.fps={}", pitch / 7),
                      fmt::format("materials.m.poisson_ratio={}", beam.poisson_ratio),
                      "grips=[" + grip_between(-1, 0) + "]"};
  if (beam.width == 0) {
    overrides.push_back(
        fmt::format("bodies.0.shape={{type=cylinder,start=[-{0},0,0],end=[{0},0,0],radius={1}}}",
                    span / 2 + spacing, beam.depth / 2));
  }
  overrides.insert(overrides.end(), more.begin(), more.end());
  Simulation simulation = simulate(
      elaston_scene({span + 2 * spacing, beam.depth, beam.width > 0 ? beam.width : 1}, overrides), 1);
  const double x = span - spacing / 2;
  const double expected =
      density * gravity *
      (x * x * (6 * span * span - 4 * span * x + x * x) / (24 * bending) + x * (span - x / 2) / shearing);
  return -mean_displacement(simulation.points(0), [&](const Vec3d& at) { return at.x > span - spacing; }).y /
             expected -
         1;
}

// With ν = 0 a plate bends as a beam does, however wide it is.
constexpr Cantilever rod{"rod", 0.24, 0.008, 0, 0.3}, strip{"strip", 0.2, 0.004, 0.04, 0},
    thick{"thick_beam", 0.16, 0.04, 0.03, 0.3};
// A plate that is far wider than long cannot curl sideways, and has the stiffness E / (1 - ν²).
constexpr Cantilever plate{"wide_plate", 0.1, 0.004, 0.6, 0.3, 1 / 0.91};

class Sag : public ::testing::TestWithParam<Cantilever> {};

TEST_P(Sag, IsWithinFivePercentOfTheory) {
  EXPECT_LT(std::abs(measured("error", sag_error(GetParam(), 0.01))), 0.05);
}

INSTANTIATE_TEST_SUITE_P(Elastons, Sag, ::testing::Values(rod, strip, thick),
                         ::testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Long, Sag, ::testing::Values(plate), ::testing::PrintToStringParamName());

class SagWithMoreSamples : public ::testing::TestWithParam<Cantilever> {};

TEST_P(SagWithMoreSamples, Converges) {
  std::vector<double> errors;
  for (const double apart : {0.16, 0.08, 0.04, 0.02}) {
    errors.push_back(
        measured(fmt::format("at_{}", apart),
                 sag_error(GetParam(), 0.005, {fmt::format("bodies.0.sample_spacing={}", apart)})));
  }
  // The theory itself is no better than 1% for these.
  for (int k = 1; k < 4; ++k) EXPECT_LT(std::abs(errors[k]), std::max(std::abs(errors[k - 1]), 0.01));
  EXPECT_LT(std::abs(errors[3]), 0.01);
}

INSTANTIATE_TEST_SUITE_P(Long, SagWithMoreSamples, ::testing::Values(rod, strip, thick),
                         ::testing::PrintToStringParamName());

TEST(Elastons, ARodDroopsAsTheElasticaDoes) {
  // For Γ = ρAgL³ / EI = 10, shooting on θ'' = -Γ (1 - s) cos θ gives the tip's place.
  constexpr double load = 10, span = 0.3, radius = 0.004;
  const auto shoot = [](double curvature) {
    std::array<double, 4> y{0, curvature, 0, 0};
    constexpr int steps = 2950;
    for (int k = 0; k < steps + 50; ++k) {
      const double angle = y[0] + y[1] / 6000, inside = k < steps ? 1.0 / 3000 : 0;
      const double bend = y[1] - load * (1 - (k + 0.5) / 3000) * std::cos(angle) / 3000;
      y = {y[0] + (y[1] + bend) / 6000, bend, y[2] + inside * std::cos(angle),
           y[3] + inside * std::sin(angle)};
    }
    return y;
  };
  double low = 0, high = load / 2;
  for (int k = 0; k < 40; ++k) (shoot((low + high) / 2)[1] < 0 ? low : high) = (low + high) / 2;
  const double young = 1000 * 9.81 * std::pow(span, 3) / (load * square(radius) / 4);
  Simulation simulation = simulate(
      elaston_scene({1, 1, 1},
                    {"bodies.0.shape={type=cylinder,start=[-0.02,0,0],end=[0.3,0,0],radius=0.004}",
                     fmt::format("materials.m.youngs_modulus={}", young), "simulation.gravity=[0,-9.81,0]",
                     "simulation.drag=14", "simulation.fps=1", "grips=[" + grip_between(-1, 0) + "]"}),
      1);
  const Vec3d way = mean_displacement(simulation.points(0), [](const Vec3d& at) { return at.x > 0.29; });
  EXPECT_NEAR(measured("reach", (0.295 + way.x) / span / shoot(low)[2]), 1, 0.03);
  EXPECT_NEAR(measured("drop", -way.y / span / shoot(low)[3]), 1, 0.03);
}

}  // namespace
}  // namespace pliant::test
