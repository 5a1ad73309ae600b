#include <numeric>

#include "embedding/helpers.hpp"
#include "geometry/sampling.hpp"
#include "run/point_volumes.hpp"

namespace pliant::test {
namespace {

TEST(Volumes, ALatticeHasItsCellsUpToItsCorners) {
  const std::vector<double> volumes = estimate_volumes(lattice({8, 8, 8}));
  EXPECT_NEAR(std::ranges::min(volumes), 1e-6, 1e-7);
  EXPECT_NEAR(std::ranges::max(volumes), 1e-6, 1e-7);
}

TEST(Volumes, PointsThatCoincideShareTheirCell) {
  std::vector<Vec3d> points = lattice({7, 7, 7});
  points.push_back({});
  EXPECT_NEAR(estimate_volumes(points).back(), 0.5e-6, 0.5e-7);
  EXPECT_EQ(estimate_volumes({{1, 2, 3}}).size(), 1);
}

TEST(Volumes, AStrayPointDoesNotStandForTheSpaceAroundIt) {
  std::vector<Vec3d> points = lattice({5, 5, 5});
  points.push_back({1, 0, 0});
  const ScratchFolder folder;
  const BodyFrame frame =
      simulate(scene_of(embedded_cube, {points_override(folder, points), "output.attributes=[volume]"}), 0)
          .points(0);
  EXPECT_NEAR(values_of(frame, "volume")[62], 1e-6, 1e-7);
  EXPECT_LT(values_of(frame, "volume").back(), 2e-6);
}

TEST(Volumes, TheCountOfGradedPointsIsForeseen) {
  const Shape cube = placed_box({}, splat(1.0), {});
  const double count = double(sample_graded(cube, 0.02, 0.08, Sampling::poisson, 0).size());
  EXPECT_NEAR(estimate_graded_count(cube, 0.02, 0.08) / count, 1.15, 0.2);
}

TEST(Volumes, AnUnevenCloudWeighsWhatItsShapeWeighs) {
  std::vector<Vec3d> points = lattice({20, 20, 20});
  std::erase_if(points, [](const Vec3d& p) { return largest(abs(p)) < 0.08; });
  const std::size_t fine = points.size();
  for (const Vec3d& p : lattice({8, 8, 8}, 0.02)) points.push_back(p);
  const ScratchFolder folder;
  Simulation simulation =
      simulate(scene_of(embedded_cube, {points_override(folder, points), "output.attributes=[mass]"}), 0);
  EXPECT_NEAR(measured("mass_ratio", simulation.statistics()[0].mass / 8), 1, 0.05);
  const std::vector<float> masses = values_of(simulation.points(0), "mass");
  EXPECT_NEAR(masses.front(), 1e-3, 1e-4);
  EXPECT_NEAR(masses[fine + 4 * 64 + 4 * 8 + 4], 8e-3, 8e-4);
}

TEST(Volumes, TheUnevenSphereKeepsItsVolumeForTenSeconds) {
  Simulation simulation(Scene::load(PLIANT_SOURCE_DIR "/scenes/embedding/uneven_sphere.toml"),
                        {.backend = "cpu"});
  const double whole = pi / 6;
  EXPECT_NEAR(simulation.statistics()[0].mass, 1000 * whole, 1e-6);
  EXPECT_LT(double(simulation.statistics()[0].points), 0.7 * whole / std::pow(0.06, 3));
  double change = 0;
  while (simulation.frame() < 100) {
    simulation.advance_frame();
    if (simulation.frame() % 5 != 0) continue;
    const std::vector<float> volumes = values_of(simulation.points(0), "volume");
    change = std::max(change, std::abs(std::accumulate(volumes.begin(), volumes.end(), 0.0) / whole - 1));
  }
  EXPECT_LT(measured("change", change), 0.03);
  EXPECT_GT(size_of(places_of(simulation.points(0))).z, 1.5);
}

}  // namespace
}  // namespace pliant::test
