#include "embedding/helpers.hpp"
#include "support/meshes.hpp"

namespace pliant::test {
namespace {

TEST(Contact, BodiesThatMeetKeepTheirMomentumAndGainNoEnergy) {
  const Scene scene = scene_of(embedded_cube + R"(
    velocity = [1, 0, 0]
    [[bodies]]
    solver = "embedding"
    material = "m"
    shape = { type = "sphere", center = [0.13, 0.01, 0], radius = 0.05 }
    spacing = 0.013
    velocity = [-1, 0, 0]
  )",
                               {"simulation.fps=200"});
  for (const SimulationOptions& options : real_backends()) {
    Simulation simulation(scene, options);
    const Vec3d start = momentum_of(simulation);
    EXPECT_LT(peak_energy_ratio(simulation, 30, 0), 1.001);
    EXPECT_LT(measured("momentum", length(momentum_of(simulation) - start) / length(start)), 1e-5);
    const std::vector<BodyStatistics>& bodies = simulation.statistics();
    EXPECT_GT(bodies[1].min[0], bodies[0].max[0]);
    EXPECT_GT(measured("restitution",
                       (bodies[1].momentum[0] / bodies[1].mass - bodies[0].momentum[0] / bodies[0].mass) / 2),
              0.5);
  }
}

TEST(Contact, AStackStandsAndTheFloorBearsItsWeight) {
  const Simulation simulation = simulate(
      scene_of(embedded_cube + R"(
    translate = [0, 0.025, 0]
    [[bodies]]
    solver = "embedding"
    material = "m"
    shape = { type = "box", min = [-0.03, 0.05, -0.03], max = [0.03, 0.11, 0.03] }
  )" + floor_toml + "friction = 0.5",
               {box_override(0.1, 0.05, 0.1), "simulation.gravity=[0,-9.81,0]", "materials.m.viscosity=50"}),
      10);
  const std::vector<BodyStatistics>& bodies = simulation.statistics();
  EXPECT_NEAR(simulation.forces()[0].value[1] / (9.81 * (bodies[0].mass + bodies[1].mass)), -1, 0.01);
  EXPECT_NEAR(bodies[1].center_of_mass[1], 0.08, 0.003);
  EXPECT_LT(length(vec(bodies[1].momentum)) / bodies[1].mass, 1e-3);
}

TEST(Contact, AThickBodyRestsOnWhatHoldsItAndStoresNoMoreThanItsWeightGives) {
  const std::string grip =
      "[[grips]]\nbody = 'body'\nshape = { type = 'plane', point = [0, 0.05, 0], normal = [0, -1, 0] }";
  // A column of height h under its own weight holds (ρ g h)² / 6 E in each unit of volume.
  const double most = square(1000 * 9.81 * 0.06) / (6 * 1e5) * std::pow(0.06, 3);
  for (const std::string& holder : {floor_toml, grip}) {
    const std::string text = fmt::format("{}translate = [0, 0.03, 0]\n{}", embedded_cube, holder);
    for (const char* viscosity : {"materials.m.viscosity=1e3", "materials.m.viscosity=1e5"}) {
      const Simulation simulation = simulate(
          scene_of(text, {box_override(0.06, 0.06, 0.06), "simulation.gravity=[0,-9.81,0]", viscosity}), 3);
      EXPECT_LT(measured(viscosity, simulation.statistics()[0].elastic_energy / most), 1)
          << viscosity << holder;
      EXPECT_NEAR(simulation.forces()[0].value[1] / (9.81 * 0.216), -1, 0.02);
    }
  }
}

TEST(Contact, AFarBodyChangesNothingHoweverFineAndThick) {
  const std::string alone =
      embedded_cube + "translate = [0, 0.05, 0]\nvelocity = [0, -1, 0]\nsampling = 'grid'" + floor_toml;
  const std::string speck = R"(
    [materials.tar]
    preset = "jelly"
    viscosity = 1e4
    [[bodies]]
    solver = "embedding"
    material = "tar"
    shape = { type = "box", min = [1, 0, 0], max = [1.008, 0.008, 0.008] }
    spacing = 0.004
    velocity = [0, -1, 0]
  )";
  const Overrides settings{
      "simulation.cell_size=0.025",   "simulation.time_step=5e-5", "simulation.fps=25", yielding,
      "materials.m.yield_stress=500", "materials.m.viscosity=20"};
  const BodyStatistics expected = simulate(scene_of(alone, settings), 1).statistics()[0];
  const BodyStatistics beside = simulate(scene_of(alone + speck, settings), 1).statistics()[0];
  EXPECT_NEAR(beside.min[1], expected.min[1], 1e-4);
  EXPECT_NEAR(beside.max[1], expected.max[1], 1e-4);
}

TEST(Contact, ABodyDoesNotPassThroughItself) {
  // The two prongs of a fork are thrown at each other by the grips that hold them for a moment.
  std::vector<Vec3d> fork = lattice({20, 13, 4});
  std::erase_if(fork, [](const Vec3d& p) { return p.x > -0.06 && std::abs(p.y) < 0.025; });
  const ScratchFolder folder;
  Simulation simulation(scene_of(embedded_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "box", min = [0.05, 0, -1], max = [1, 1, 1] }
    motion = { velocity = [0, -2, 0] }
    release = 0.012
    [[grips]]
    body = "body"
    shape = { type = "box", min = [0.05, -1, -1], max = [1, 0, 1] }
    motion = { velocity = [0, 2, 0] }
    release = 0.012
  )",
                                 {points_override(folder, fork), "simulation.fps=200"}),
                        {.backend = "cpu"});
  double narrowest = 1;
  while (simulation.frame() < 10) {
    simulation.advance_frame();
    const std::vector<Vec3d> places = places_of(simulation.points(0));
    double lowest = 1, highest = -1;
    for (std::size_t i = 0; i < fork.size(); ++i) {
      if (fork[i].x > 0 && fork[i].y > 0) lowest = std::min(lowest, places[i].y);
      if (fork[i].x > 0 && fork[i].y < 0) highest = std::max(highest, places[i].y);
    }
    narrowest = std::min(narrowest, lowest - highest);
  }
  EXPECT_NEAR(measured("narrowest", narrowest), 0.008, 0.003);
}

TEST(Contact, ABlockSlidesByCoulombsLawAndStaysAboveTheFrictionAngle) {
  const double angle = 25 * pi / 180;
  for (const double friction : {0.0, 0.3, 0.6}) {
    const Scene scene = scene_of(
        fmt::format("{}translate = [0, 0.015, 0]{}friction = {}", embedded_cube, floor_toml, friction),
        {box_override(0.08, 0.03, 0.06), "bodies.0.sampling=grid",
         fmt::format("simulation.gravity=[{},{},0]", 9.81 * std::sin(angle), -9.81 * std::cos(angle))});
    const double way = simulate(scene, 5).statistics()[0].center_of_mass[0];
    const double expected =
        std::max(9.81 * (std::sin(angle) - friction * std::cos(angle)), 0.0) * 0.5 * 0.5 / 2;
    EXPECT_NEAR(measured(fmt::format("way_{}", friction), way), expected, std::max(0.02 * expected, 1e-3))
        << friction;
  }
}

TEST(Contact, ACupOfBareTrianglesLosesNothing) {
  const ScratchFolder folder;
  const Scene scene =
      scene_of(embedded_cube + fmt::format(R"(
    translate = [0, 0.1, 0]
    velocity = [1, -4, 0]
    [[colliders]]
    shape = {{ type = "mesh", file = '{}' }}
  )",
                                           folder.write("cup.obj", cup_obj(0.08, 1, 6)).string()),
               {box_override(0.06, 0.06, 0.06), "bodies.0.material=sand", "simulation.gravity=[0,-9.81,0]"});
  Simulation simulation = simulate(scene, 3);
  EXPECT_EQ(std::ranges::count_if(places_of(simulation.points(0)),
                                  [](const Vec3d& p) { return p.y < 0 || std::hypot(p.x, p.z) > 0.08; }),
            0);
}

}  // namespace
}  // namespace pliant::test
