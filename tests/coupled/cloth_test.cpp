#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

const std::string cotton = "materials.m = { density = 400, youngs_modulus = 1e5, poisson_ratio = 0.3 }\n";

/// Over a collider, and over a body.
class Drape : public ::testing::TestWithParam<std::string> {};

TEST_P(Drape, ClothPassesThroughNeitherTheSphereNorItself) {
  const std::string sphere = "shape = { type = 'sphere', radius = 0.035 }";
  const bool is_body = GetParam() != "collider";
  Simulation simulation(scene_of(cotton + R"(
    simulation = { cell_size = 0.01, fps = 20, drag = 1 }
    [[bodies]]
    solver = "cloth"
    material = "m"
    shape = { type = "box", min = [-0.11, 0.04, -0.11], max = [0.11, 0.0404, 0.11] }
    rotate = [0, 10, 0]
  )" +
                                 (is_body ? "[[bodies]]\nname = 'ball'\nsolver = 'rigid'\nmaterial = 'm'\n" +
                                                sphere + "\n[[grips]]\nbody = 'ball'\n" + sphere
                                          : "[[colliders]]\nfriction = 0.5\n" + sphere)),
                        {.backend = "cpu"});
  double nearest = unlimited;
  int pierced = 0;
  while (simulation.frame() < 12) {
    simulation.advance_frame();
    const BodyFrame cloth = simulation.points(0);
    pierced += piercings(cloth, cloth) + (is_body ? piercings(cloth, simulation.points(1)) : 0);
    for (const Vec3d& point : places_of(cloth)) nearest = std::min(nearest, length(point));
  }
  EXPECT_EQ(measured("piercings", pierced), 0);
  EXPECT_GT(measured("nearest", nearest), 0.035);
  EXPECT_LT(simulation.statistics()[0].min[1], -0.07);
  EXPECT_LT(simulation.statistics()[0].max[1], 0.045);
  EXPECT_GT(simulation.statistics()[0].max[1], 0.035);
}

INSTANTIATE_TEST_SUITE_P(Spheres, Drape, ::testing::Values("collider"));
INSTANTIATE_TEST_SUITE_P(Long, Drape, ::testing::Values("rigid"));

TEST(Cloth, ASheetThatFallsOnItsEdgeFoldsWithoutPassingThroughItself) {
  Simulation simulation(scene_of(cotton + R"(
    simulation = { cell_size = 0.008, fps = 25, drag = 1 }
    bodies = [{ solver = "cloth", material = "m", shape = { type = "box", min = [0, 0.002, 0], max = [0.0004, 0.25, 0.06] }, rotate = [3, 0, 2] }])" +
                                 floor_toml + "friction = 0.8"),
                        {.backend = "cpu"});
  int pierced = 0;
  while (simulation.frame() < 12) {
    simulation.advance_frame();
    const BodyFrame cloth = simulation.points(0);
    pierced += piercings(cloth, cloth);
  }
  EXPECT_EQ(measured("piercings", pierced), 0);
  const Vec3d size = size_of(places_of(simulation.points(0)));
  EXPECT_LT(measured("length", size.x + size.y), 0.15);
}

TEST(Cloth, ItHoldsPouredSandAndItsGripsBearTheWeight) {
  Simulation simulation = simulate(scene_of(R"(
    simulation = { cell_size = 0.01, fps = 10, drag = 4 }
    materials.m = { density = 800, youngs_modulus = 1e5, poisson_ratio = 0.3 }
    materials.sand = { preset = "sand", youngs_modulus = 5e4 }
    bodies = [
      { name = "cloth", solver = "cloth", material = "m", shape = { type = "box", min = [-0.06, -0.001, -0.06], max = [0.06, 0, 0.06] } },
      { material = "sand", shape = { type = "sphere", center = [0, 0.04, 0], radius = 0.012 }, velocity = [0, -0.4, 0], emit = { until = 0.25 } },
    ]
    grips = [{ body = "cloth", shape = { type = "box", min = [0.059, -1, -1], max = [1, 1, 1] }, motion = { velocity = [-0.1, 0, 0], until = 0.1 } },
             { body = "cloth", shape = { type = "box", min = [-1, -1, -1], max = [-0.059, 1, 1] }, motion = { velocity = [0.1, 0, 0], until = 0.1 } }])"),
                                   7);
  const std::vector<BodyStatistics>& sums = simulation.statistics();
  EXPECT_GT(sums[1].points, 300);
  EXPECT_GT(sums[1].min[1], sums[0].min[1]);
  const double borne = -simulation.forces()[0].value[1] - simulation.forces()[1].value[1];
  EXPECT_NEAR(measured("weight", borne / (g * (sums[0].mass + sums[1].mass))), 1, 0.05);
}

TEST(Cloth, AStripStretchesAndBendsAsAPlate) {
  const std::string strip = R"(
    simulation = { cell_size = 0.005, fps = 4, drag = 100 }
    materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0 }
    bodies = [{ name = "strip", solver = "cloth", material = "m", thickness = 0.03, shape = { type = "box", min = [-0.005, -1e-4, 0], max = [0.1, 1e-4, 0.01] } }]
    grips = [{ body = "strip", shape = { type = "box", min = [-1, -1, -1], max = [1e-4, 1, 1] } }])";
  const double stretch =
      simulate(scene_of(strip, {"simulation.gravity=[1,0,0]"}), 1).statistics()[0].max[0] - 0.1;
  EXPECT_NEAR(measured("stretch", stretch / (1000 * 0.01 / (2 * 1e5))), 1, 0.02);
  // The clamp acts half an edge behind the last held vertex. Creases alone bend like a plate into a cylinder,
  // but find a softer way where the diagonals allow it, as docs/cloth.md says.
  const double sag = -simulate(scene_of(strip, {"simulation.gravity=[0,-0.1,0]", "simulation.drag=25"}), 4)
                          .statistics()[0]
                          .min[1];
  const double plate = 1.5 * 1000 * 0.1 * std::pow(0.1025, 4) / (1e5 * square(0.03));
  EXPECT_GT(measured("sag", sag / plate), 1);
  EXPECT_LT(sag / plate, 1.25);
}

}  // namespace
}  // namespace pliant::test
