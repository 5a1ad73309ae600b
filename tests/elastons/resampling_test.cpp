#include "elastons/helpers.hpp"

namespace pliant::test {
namespace {

const Overrides ductile{yielding, "materials.m.yield_stress=1e4", "materials.m.hardening_modulus=3e4"};

Overrides ductile_and(Overrides more) {
  more.insert(more.begin(), ductile.begin(), ductile.end());
  return more;
}

/// The most that changes in any step that ends with a resampling. It includes what that step itself does.
struct Jumps {
  int count = 0;
  double position = 0, velocity = 0, momentum = 0, energy = 0;

  Jumps(const Scene& scene, double until, double step) {
    const auto solver = make_solver(Backend::cpu, build_model(scene.description()), {});
    const auto resamplings = [&] { return int(solver->solve_counts()["resampling"].solves); };
    while (solver->status().time < until) {
      const BodyFrame before = solver->points(0);
      const BodyStatistics sums = solver->statistics()[0];
      solver->advance_towards(solver->status().time + step);
      if (std::exchange(count, resamplings()) == resamplings()) continue;
      const BodyFrame after = solver->points(0);
      const BodyStatistics now = solver->statistics()[0];
      double change = 0, speed = 0;
      for (std::size_t i = 0; i < after.ids.size(); ++i) {
        const auto of = [i](const BodyFrame& f) {
          return Vec3d{f.velocities[i][0], f.velocities[i][1], f.velocities[i][2]};
        };
        position =
            std::max(position, length(vec(after.positions[i]) - vec(before.positions[i]) - step * of(after)));
        change += square(length(of(after) - of(before)));
        speed += square(length(of(before)));
      }
      velocity = std::max(velocity, std::sqrt(change / speed));
      momentum =
          std::max(momentum, length(vec(now.momentum) - vec(sums.momentum)) / length(vec(sums.momentum)));
      energy = std::max(energy, std::abs(now.elastic_energy / sums.elastic_energy - 1));
    }
  }

  void expect_small() const {
    EXPECT_GE(measured("resamplings", count), 2);
    EXPECT_LT(measured("position_in_spacings", position / 0.01), 1e-3);
    EXPECT_LT(measured("velocity", velocity), 0.1);
    EXPECT_LT(measured("momentum", momentum), 0.02);
    EXPECT_LT(measured("energy", energy), 0.1);
  }
};

TEST(Resampling, HardlyChangesABarThatIsPulled) {
  Jumps(elaston_scene({0.14, 0.03, 0.03},
                      ductile_and({"grips=[" + grip_between(-1, -0.06) + "," +
                                   grip_between(0.06, 1, ",motion={velocity=[1,0,0]}") + "]"})),
        0.07, 2e-4)
      .expect_small();
}

TEST(Resampling, HardlyChangesABarThatIsTwisted) {
  Jumps(elaston_scene(
            {0.14, 0.04, 0.04},
            ductile_and({"bodies.0.velocity=[0,0.2,0]",
                         "grips=[" + grip_between(-1, -0.06, ",motion={velocity=[0,0.2,0]}") + "," +
                             grip_between(0.06, 1, ",motion={velocity=[0,0.2,0],angular_velocity=[80,0,0]}") +
                             "]"})),
        0.06, 2e-4)
      .expect_small();
}

TEST(Resampling, HardlyChangesAStripThatIsBent) {
  Jumps(elaston_scene({0.2, 0.012, 0.03}, ductile_and({"simulation.gravity=[0,-100,0]", "simulation.drag=30",
                                                       "grips=[" + grip_between(-1, -0.08) + "]"})),
        0.09, 1e-4)
      .expect_small();
}

TEST(TwistedBar, KeepsItsVolumeOverManyResamplings) {
  Simulation simulation(
      elaston_scene({0.12, 0.04, 0.03},
                    ductile_and({"simulation.fps=20",
                                 "grips=[" + grip_between(-1, -0.05) + "," +
                                     grip_between(0.05, 1, ",motion={angular_velocity=[60,0,0]}") + "]"})),
      {.backend = "cpu"});
  const auto volume = [&simulation] {
    const BodyFrame frame = simulation.points(0);
    const std::vector<float>& values = values_of(frame, "ellipsoid");
    double total = 0;
    for (std::size_t first = 0; first < values.size(); first += 9) {
      Mat3d ellipsoid{};
      for (int k = 0; k < 9; ++k) ellipsoid(k / 3, k % 3) = values[first + k];
      total += determinant(ellipsoid);
    }
    return total;
  };
  const double before = volume();
  while (simulation.frame() < 4) simulation.advance_frame();
  EXPECT_NEAR(measured("volume", volume() / before), 1, 0.05);
}

TEST(DrawnBar, IsStableAtFiveTimesItsLength) {
  // Hardening keeps up with the thinning until the bar is e^(1 - 1e4 / 3e4) times as long, and then viscosity
  // must hold off the neck.
  Simulation simulation(
      elaston_scene(
          {0.16, 0.03, 0.03},
          ductile_and({"materials.m.flow_rate=100", "simulation.fps=20",
                       "grips=[" + grip_between(-1, -0.07, ",motion={velocity=[-0.7,0,0],until=0.4}") + "," +
                           grip_between(0.07, 1, ",motion={velocity=[0.7,0,0],until=0.4}") + "]"})),
      {.backend = "cpu"});
  const double mass = simulation.statistics()[0].mass;
  while (simulation.frame() < 14) simulation.advance_frame();
  const BodyFrame frame = simulation.points(0);
  const auto layer = [&](int k) {
    const double x = -0.075 + 0.01 * k;
    return Vec3d{x, 0, 0} +
           mean_displacement(frame, [x](const Vec3d& at) { return std::abs(at.x - x) < 0.001; });
  };
  double longest = 0, shortest = unlimited, astray = 0;
  for (int k = 0; k < 15; ++k) {
    longest = std::max(longest, layer(k + 1).x - layer(k).x);
    shortest = std::min(shortest, layer(k + 1).x - layer(k).x);
    astray = std::max(astray, std::hypot(layer(k).y, layer(k).z));
  }
  EXPECT_NEAR(layer(15).x - layer(0).x, 5 * 0.14 + 0.01, 1e-4);
  EXPECT_LT(measured("most_stretch", longest / 0.01), 8);
  EXPECT_GT(measured("least_stretch", shortest / 0.01), 1);
  EXPECT_LT(measured("astray_in_spacings", astray / 0.01), 0.5);
  EXPECT_DOUBLE_EQ(simulation.statistics()[0].mass, mass);
  EXPECT_LT(measured("speed", std::sqrt(2 * simulation.statistics()[0].kinetic_energy / mass)), 0.01);

  // The middle has thinned so as to keep its volume, and carries its hardened strength.
  const double stretch = (layer(8).x - layer(7).x) / 0.01;
  const auto width = [&](const Vec3d& side) {
    const auto outer = [&](double sign) {
      return mean_displacement(
          frame, [&](const Vec3d& at) { return std::abs(at.x) < 0.01 && sign * dot(at, side) > 0.005; });
    };
    return 1 + dot(outer(1) - outer(-1), side) / 0.02;
  };
  EXPECT_NEAR(measured("volume", stretch * width({0, 1, 0}) * width({0, 0, 1})), 1, 0.05);
  EXPECT_NEAR(
      measured("force", simulation.forces()[0].value[0] / (9e-4 / stretch * (1e4 + 3e4 * std::log(stretch)))),
      1, 0.2);
}

}  // namespace
}  // namespace pliant::test
