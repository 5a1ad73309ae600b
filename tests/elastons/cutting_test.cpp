#include "elastons/helpers.hpp"

namespace pliant::test {
namespace {

const Overrides hanging{"simulation.gravity=[10,0,0]", "grips=[" + grip_between(-1, -0.04) + "]"};

/// It hangs along x from a grip, and a blade crosses it at x = 0.
Simulation hang_and_cut(const Vec3d& size, const std::string& blade) {
  Overrides overrides = hanging;
  overrides.insert(overrides.end(), {"simulation.rpic_damping=1", "colliders=[{cuts=true," + blade + "}]"});
  return Simulation(elaston_scene(size, overrides), {.backend = "cpu"});
}

const std::string knife =
    "shape={type=box,min=[-0.001,0.03,-0.1],max=[0.001,0.08,0.1]},motion={velocity=[0,-1.5,0],until=0.1}";
const std::string wire =
    "shape={type=capsule,start=[0,-0.1,0.041],end=[0,0.1,0.041],radius=0.001},motion={velocity=[0,0,-1.5],"
    "until=0.1}";

struct Cut {
  const char* name;
  Vec3d size;
  const std::string* blade;

  friend std::ostream& operator<<(std::ostream& out, const Cut& c) { return out << c.name; }
};

class CutInTwo : public ::testing::TestWithParam<Cut> {};

TEST_P(CutInTwo, MovesAsTwoBodies) {
  Simulation simulation = hang_and_cut(GetParam().size, *GetParam().blade);
  const BodyStatistics start = simulation.statistics()[0];
  const auto is_loose = [](const Vec3d& at) { return at.x > 0; };
  while (simulation.frame() < 7) simulation.advance_frame();
  const Vec3d before = mean_velocity(simulation.points(0), is_loose);
  while (simulation.frame() < 17) simulation.advance_frame();

  const Vec3d gained = mean_velocity(simulation.points(0), is_loose) - before;
  EXPECT_LT(measured("fall", length(gained - Vec3d{1, 0, 0})), 1e-5);
  EXPECT_NEAR(measured("borne", simulation.forces()[1].value[0] / (10 * start.mass / 2)), 1, 0.01);
  EXPECT_EQ(length(vec(simulation.forces()[0].value)), 0);
  EXPECT_EQ(simulation.statistics()[0].points, start.points);
  EXPECT_DOUBLE_EQ(simulation.statistics()[0].mass, start.mass);
}

INSTANTIATE_TEST_SUITE_P(Elastons, CutInTwo,
                         ::testing::Values(Cut{"block_by_knife", {0.12, 0.04, 0.04}, &knife},
                                           Cut{"block_by_wire", {0.12, 0.04, 0.04}, &wire},
                                           Cut{"sheet", {0.12, 0.002, 0.06}, &wire},
                                           Cut{"rod", {0.12, 0.003, 0.003}, &knife}),
                         ::testing::PrintToStringParamName());

TEST(Cutting, HalfwayOpensANotchAndLeavesOneBody) {
  Simulation simulation =
      hang_and_cut({0.12, 0.002, 0.12}, "shape={type=box,min=[-0.001,-0.1,0],max=[0.001,0.1,0.3]}");
  while (simulation.frame() < 12) simulation.advance_frame();
  const BodyFrame frame = simulation.points(0);
  const auto opening = [&](double z) {
    const auto beside = [&](double x) {
      return mean_displacement(frame, [=](const Vec3d& at) { return std::hypot(at.x - x, at.z - z) < 0.001; })
          .x;
    };
    return beside(0.005) - beside(-0.005);
  };
  EXPECT_GT(measured("opening", opening(0.055) / std::abs(opening(-0.035))), 10);
  EXPECT_NEAR(simulation.forces()[1].value[0] / (10 * simulation.statistics()[0].mass), 1, 0.05);
}

TEST(Cutting, KeepsMomentumAndAddsNoEnergy) {
  const Scene scene =
      elaston_scene({0.1, 0.04, 0.04}, {"bodies.0.angular_velocity=[3,0,8]", "bodies.0.velocity=[0,0,0.1]",
                                        "colliders=[{cuts=true," + knife + "}]"});
  Simulation simulation(scene, {.backend = "cpu"});
  const Vec3d momentum = momentum_of(simulation);
  EXPECT_LT(measured("energy", peak_energy_ratio(simulation, 15, 0)), 1 + 1e-4);
  EXPECT_LT(measured("momentum", length(momentum_of(simulation) - momentum) / length(momentum)), 1e-4);
  EXPECT_GT(length(size_of(places_of(simulation.points(0)))), 0.125);
}

TEST(Cutting, AScrapOfTwoPointsHoldsTogether) {
  Simulation simulation = simulate(
      elaston_scene({0.12, 0.003, 0.003},
                    {"bodies.0.angular_velocity=[0,0,30]", "simulation.fps=10",
                     "colliders=[{cuts=true,shape={type=box,min=[0.039,-0.02,-0.1],max=[0.041,0.02,0.1]},"
                     "motion={velocity=[0,0,20],until=0.01}}]"}),
      3);
  const std::vector<Vec3d> places = places_of(simulation.points(0));
  EXPECT_GT(length(places[10] - places[9]), 0.1);
  EXPECT_NEAR(measured("span", length(places[11] - places[10]) / 0.01), 1, 0.01);
}

}  // namespace
}  // namespace pliant::test
