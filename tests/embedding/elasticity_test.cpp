#include "embedding/helpers.hpp"

namespace pliant::test {
namespace {

TEST(Mechanics, FreeFallIsAtG) {
  const Scene scene =
      scene_of(embedded_cube, {"simulation.cell_size=0.033", "simulation.gravity=[0,-9.81,0]",
                               "materials.m.youngs_modulus=1e4", "bodies.0.translate=[1000,0,0]"});
  for (const SimulationOptions& options : all_backends()) {
    const double start = simulate(scene, 0, options).statistics()[0].center_of_mass[1];
    const BodyStatistics body = simulate(scene, 2, options).statistics()[0];
    EXPECT_NEAR(measured("drop_ratio", (start - body.center_of_mass[1]) / (9.81 * 0.2 * 0.2 / 2)), 1, 1e-5)
        << label(options);
    EXPECT_NEAR(body.momentum[1] / body.mass, -9.81 * 0.2, 1e-5) << label(options);
    EXPECT_LT(body.elastic_energy, 1e-9);
  }
}

TEST(Mechanics, ARigidRotationGivesNoForce) {
  const ScratchFolder folder;
  const std::string turned = embedded_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "sphere", radius = 1 }
    motion = { angular_velocity = [12, 7, 20], until = 0.1 }
    release = 0.11
  )";
  for (const Vec3i& counts : {Vec3i{6, 6, 6}, Vec3i{8, 1, 8}, Vec3i{12, 1, 1}}) {
    const Scene scene =
        scene_of(turned, {points_override(folder, lattice(counts)), "materials.m.viscosity=10"});
    for (const SimulationOptions& options : real_backends()) {
      const Simulation simulation = simulate(scene, 2, options);
      // As the strain that would hold all the energy that it has once it is let go.
      const double volume = simulation.statistics()[0].mass / 1000;
      EXPECT_LT(
          measured(fmt::format("strain_{}", counts.x), std::sqrt(2 * energy_of(simulation) / (1e5 * volume))),
          2e-5)
          << counts.x;
    }
  }
}

TEST(Mechanics, ASheetAtRestIsNotTakenForDiverging) {
  const ScratchFolder folder;
  const Scene scene =
      scene_of(embedded_cube + "rotate = [20, 30, 40]", {points_override(folder, lattice({6, 1, 6}))});
  EXPECT_LT(simulate(scene, 3).statistics()[0].kinetic_energy, 1e-9);
}

TEST(Mechanics, ATumblingPlasticBodyKeepsItsMomentum) {
  const Scene scene =
      scene_of(embedded_cube, {box_override(0.12, 0.07, 0.05), yielding, "materials.m.yield_stress=2e3",
                               "materials.m.hardening_modulus=2e4", "materials.m.viscosity=20",
                               "bodies.0.velocity=[0.3,0.2,-0.1]", "bodies.0.angular_velocity=[10,50,20]"});
  for (const SimulationOptions& options : real_backends()) {
    const BodyStatistics start = simulate(scene, 0, options).statistics()[0];
    Simulation simulation = simulate(scene, 5, options);
    const BodyStatistics& end = simulation.statistics()[0];
    EXPECT_GT(std::ranges::max(values_of(simulation.points(0), "plastic_strain")), 0.05);
    EXPECT_LT(
        measured("linear", length(vec(end.momentum) - vec(start.momentum)) / length(vec(start.momentum))),
        1e-5);
    EXPECT_LT(measured("angular", length(vec(end.angular_momentum) - vec(start.angular_momentum)) /
                                      length(vec(start.angular_momentum))),
              1e-4);
  }
}

TEST(Mechanics, ABarShowsItsYoungsModulus) {
  const std::string pulled = embedded_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [-0.15, 0, 0], normal = [1, 0, 0] }
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [0.15, 0, 0], normal = [-1, 0, 0] }
    motion = { velocity = [0.03, 0, 0], until = 0.1 }
  )";
  for (const auto& [name, sampling] :
       {std::pair("poisson", "bodies.0.sampling=poisson"), std::pair("grid", "bodies.0.sampling=grid"),
        std::pair("uneven", "bodies.0.interior_spacing=0.02")}) {
    const Simulation simulation =
        simulate(scene_of(pulled, {box_override(0.36, 0.07, 0.07), sampling, "simulation.drag=100"}), 3);
    const double stress = simulation.forces()[0].value[0] / (0.07 * 0.07);
    EXPECT_NEAR(measured(name, stress / 0.01 / 1e5), 1, 0.1) << name;
    EXPECT_NEAR(simulation.forces()[1].value[0] / simulation.forces()[0].value[0], -1, 0.01);
  }
}

TEST(Mechanics, AShearedLayerShowsItsViscosity) {
  const std::string sheared = embedded_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [0, -0.03, 0], normal = [0, 1, 0] }
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [0, 0.03, 0], normal = [0, -1, 0] }
    motion = { velocity = [0.007, 0, 0] }
  )";
  // The held layers nearest each other are 7 cm apart, so the rate is 0.1 / s.
  const Simulation simulation =
      simulate(scene_of(sheared, {box_override(0.5, 0.1, 0.08), "bodies.0.sampling=grid",
                                  "materials.m.youngs_modulus=1", "materials.m.viscosity=10",
                                  "simulation.time_step=2e-3"}),
               4);
  EXPECT_NEAR(measured("ratio", simulation.forces()[0].value[0] / (0.5 * 0.08) / (10 * 0.1)), 1, 0.2);
}

TEST(Mechanics, ForcesAreTheGradientOfTheEnergy) {
  // Only then is energy kept. Viscosity takes a little, and nothing may add any.
  for (const char* elasticity : {"hencky", "corotated", "neo_hookean"}) {
    Simulation simulation(scene_of(embedded_cube, {fmt::format("materials.m.elasticity={}", elasticity),
                                                   "bodies.0.angular_velocity=[0,0,70]", "simulation.fps=200",
                                                   "simulation.cfl=0.2"}),
                          {.backend = "cpu"});
    const double start = energy_of(simulation);
    double most_elastic = 0;
    for (double last = start; simulation.frame() < 6; last = energy_of(simulation)) {
      simulation.advance_frame();
      EXPECT_LT(energy_of(simulation), last * 1.0005) << elasticity;
      most_elastic = std::max(most_elastic, simulation.statistics()[0].elastic_energy);
    }
    EXPECT_GT(most_elastic, 0.05 * start);
    EXPECT_GT(energy_of(simulation), 0.98 * start) << elasticity;
  }
}

/// Lengths and speeds scale by `scale`, so accelerations do too, and stresses and viscosity by its square.
std::vector<Vec3d> scaled_drop(double scale) {
  const Scene scene =
      scene_of(fmt::format(R"(
    simulation = {{ cell_size = {}, fps = 20, gravity = [0, {}, 0] }}
    materials.m = {{ density = 1000, youngs_modulus = {}, poisson_ratio = 0.3, plasticity = "von_mises", yield_stress = {}, viscosity = {} }}
    bodies = [{{ solver = "embedding", material = "m", shape = {{ type = "sphere", center = [0, 0.06, 0], radius = 0.05 }}, scale = {}, velocity = [{}, {}, 0] }}]
  )",
                           0.01 * scale, -9.81 * scale, 1e5 * scale * scale, 4e3 * scale * scale,
                           5 * scale * scale, scale, 0.5 * scale, -2 * scale) +
               floor_toml + "friction = 0.4");
  std::vector<Vec3d> places = places_of(simulate(scene, 2).points(0));
  for (Vec3d& place : places) place = (1 / scale) * place;
  return places;
}

TEST(Mechanics, TheScaleOfTheSceneChangesNothing) {
  const std::vector<Vec3d> expected = scaled_drop(1);
  EXPECT_LT(size_of(expected).y, 0.085);
  for (const double scale : {0.01, 100.0}) {
    const std::vector<Vec3d> places = scaled_drop(scale);
    ASSERT_EQ(places.size(), expected.size());
    double most = 0;
    for (std::size_t i = 0; i < places.size(); ++i) most = std::max(most, length(places[i] - expected[i]));
    EXPECT_LT(measured(fmt::format("spacings_at_{}", scale), most / 0.01), 1e-2);
  }
}

}  // namespace
}  // namespace pliant::test
