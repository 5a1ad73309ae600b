#include "geometry/fill_shape.hpp"
#include "geometry/tet_quality.hpp"
#include "lagrangian/helpers.hpp"
#include "physics/quaternion.hpp"
#include "scene/description.hpp"

namespace pliant::test {
namespace {

/// The widest empty stretch along x.
double widest_gap_in(const BodyFrame& frame) {
  std::vector<double> xs;
  xs.reserve(frame.positions.size());
  for (const auto& position : frame.positions) xs.push_back(position[0]);
  std::ranges::sort(xs);
  double gap = 0;
  for (std::size_t i = 1; i < xs.size(); ++i) gap = std::max(gap, xs[i] - xs[i - 1]);
  return gap;
}

/// Wang 2020, figure 3.17, with one point to a cell.
TEST(Lagrangian, ACubePulledToThreeTimesItsLengthStaysWholeWhereParticlesTear) {
  Overrides settings{"bodies.0.spacing=0.01",       "materials.m.youngs_modulus=1e5",
                     "materials.m.poisson_ratio=0", "materials.m.elasticity=corotated",
                     "grips.1.motion.until=0.25",   "simulation.drag=60"};
  Simulation particles = simulate(gripped_bar(0.06, 0.06, 0.48, settings), 45);
  settings.push_back(as_mesh);
  Simulation mesh = simulate(gripped_bar(0.06, 0.06, 0.48, settings), 45);

  // With no Poisson effect, the corotated stress is E (stretch - 1) on the section at rest.
  const double whole = 1e5 * 2 * 0.06 * 0.06;
  EXPECT_NEAR(measured("mesh_force_ratio", pull_on_left(mesh) / whole), 1, 0.15);
  EXPECT_LT(measured("mesh_gap", widest_gap_in(mesh.points(0))), 0.01);
  EXPECT_LT(measured("particle_force_ratio", pull_on_left(particles) / whole), 0.01);
  EXPECT_GT(measured("particle_gap", widest_gap_in(particles.points(0))), 0.03);
}

TEST(Lagrangian, ABarShowsItsModulusAndStoresTheWork) {
  const Simulation bar = simulate(
      gripped_bar(0.3, 0.04, 0.03, {as_mesh, "grips.1.motion.until=0.1", "simulation.drag=300"}), 20);
  const double force = 1e6 * 0.04 * 0.04 * 0.01;
  EXPECT_NEAR(measured("modulus_ratio", pull_on_left(bar) / force), 1, 0.05);
  EXPECT_NEAR(measured("energy_ratio", bar.statistics()[0].elastic_energy / (pull_on_left(bar) * 0.003 / 2)),
              1, 0.05);
}

const std::string tumbling_box = R"(
  simulation = { cell_size = 0.02, fps = 10, gravity = [0, 0, 0] }
  output = { attributes = ["orientation"] }
  bodies = [{ material = "rubber", shape = { type = "box", min = [-0.06, -0.04, -0.03], max = [0.06, 0.04, 0.03] }, velocity = [1, 0, 0], angular_velocity = [0, 0, 10] }]
)";

TEST(Lagrangian, ASpinningBodyKeepsItsMomentaOnAFineAndOnACoarseGrid) {
  for (const char* spacing : {"bodies.0.spacing=0.012", "bodies.0.spacing=0.05"}) {
    Simulation box(scene_of(tumbling_box, {as_mesh, spacing}), {.backend = "cpu"});
    const BodyStatistics start = box.statistics()[0];
    EXPECT_NEAR(start.mass, 1100 * 0.12 * 0.08 * 0.06, 1e-6);
    EXPECT_LT(measured("energy_ratio", peak_energy_ratio(box, 2, 0)), 1.001);
    EXPECT_NEAR(box.statistics()[0].momentum[0] / start.momentum[0], 1, 1e-4);
    EXPECT_NEAR(box.statistics()[0].angular_momentum[2] / start.angular_momentum[2], 1, 1e-3);
  }
}

TEST(Lagrangian, PointsOfBothKindsKnowHowTheyHaveTurned) {
  for (const Overrides& kind : {Overrides{}, Overrides{as_mesh}}) {
    const BodyFrame frame = simulate(scene_of(tumbling_box, kind), 1).points(0);
    const std::vector<float>& turns = values_of(frame, "orientation");
    for (std::size_t i = 0; i < turns.size(); i += 4)
      ASSERT_NEAR(2 * std::atan(turns[i + 2] / turns[i + 3]), 1, 0.01);
  }
}

TEST(Lagrangian, ABlockRestsOnTheFloorAndBearsParticles) {
  for (const Overrides& integrator : {Overrides{}, Overrides{implicitly}}) {
    const Simulation stack = simulate(scene_of(R"(
      simulation = { cell_size = 0.02, fps = 10, drag = 20 }
      bodies = [
        { solver = "lagrangian", material = "rubber", shape = { type = "box", min = [0, 0.007, 0], max = [0.12, 0.067, 0.12] } },
        { material = "clay", shape = { type = "box", min = [0.03, 0.067, 0.03], max = [0.09, 0.107, 0.09] } },
      ])" + floor_toml + "friction = 0.5",
                                               integrator),
                                      5);
    const auto& bodies = stack.statistics();
    EXPECT_NEAR(stack.forces()[0].value[1] / (-9.81 * (bodies[0].mass + bodies[1].mass)), 1, 0.02);
    EXPECT_NEAR(measured("clearance", bodies[0].min[1] / 0.02), 0.1, 0.1001);
    EXPECT_GT(bodies[1].min[1], bodies[0].max[1] - 0.002);
  }
}

TEST(TetQuality, RoundingOutSliversKeepsTheSolid) {
  const Scene scene = scene_of(tumbling_box);
  TetMesh mesh = fill_shape(scene.description().bodies[0].shape, 0.008).mesh;
  const auto slivers = [&mesh] {
    return double(
        std::ranges::count_if(mesh.tets, [&mesh](const Tet& tet) { return roundness(mesh, tet) < 0.1; }));
  };
  const double before = slivers();
  round_out_slivers(mesh);
  order_tets_by_place(mesh);
  EXPECT_LT(measured("slivers_left", slivers() / before), 0.3);
  EXPECT_NEAR(volume(mesh), 0.12 * 0.08 * 0.06, 1e-12);
  for (const Tet& tet : mesh.tets) ASSERT_GT(mesh.volume_of(tet), 0);
}

}  // namespace
}  // namespace pliant::test
