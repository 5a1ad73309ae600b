#include <numeric>

#include "embedding/helpers.hpp"
#include "geometry/disjoint_sets.hpp"

namespace pliant::test {
namespace {

/// The lid comes down to half the cube's height in half a second, and is back up 0.2 s later.
const std::string pressed = embedded_cube + R"(
  [[colliders]]
  shape = { type = "plane", point = [0, -0.05, 0], normal = [0, 1, 0] }
  [[colliders]]
  shape = { type = "plane", point = [0, 0.05, 0], normal = [0, -1, 0] }
  motion = { keyframes = [{ time = 0 }, { time = 0.5, translate = [0, -0.05, 0] }, { time = 0.7, translate = [0, 0.02, 0] }] }
)";

/// How each of the body's first axes has stretched, by least squares, however it has turned.
Vec3d stretches_of(const BodyFrame& frame, const std::string& space = {}) {
  const std::vector<Vec3d> rest = places_of(frame, "rest_position"), now = places_of(frame, space);
  const Vec3d center = (1 / double(rest.size())) * std::accumulate(rest.begin(), rest.end(), Vec3d{});
  Mat3d mixed{}, own{};
  for (std::size_t i = 0; i < rest.size(); ++i) {
    mixed = mixed + outer(now[i], rest[i] - center);
    own = own + outer(rest[i], rest[i] - center);
  }
  const Mat3d map = mixed * damped_inverse(own, 0);
  return {length(map.x), length(map.y), length(map.z)};
}

TEST(Plasticity, AnElasticCubeRecoversFromHalfItsHeight) {
  Simulation simulation(scene_of(pressed, {"simulation.drag=20"}), {.backend = "cpu"});
  const Vec3d start = size_of(places_of(simulation.points(0)));
  while (simulation.frame() < 5) simulation.advance_frame();
  EXPECT_LT(size_of(places_of(simulation.points(0))).y, 0.501 * start.y);
  while (simulation.frame() < 12) simulation.advance_frame();
  const BodyFrame end = simulation.points(0);
  for (int axis = 0; axis < 3; ++axis)
    EXPECT_NEAR(measured(fmt::format("axis_{}", axis), stretches_of(end)[axis]), 1, 0.02);
  EXPECT_LT(simulation.statistics()[0].elastic_energy, 1e5 * 1e-3 * 0.02 * 0.02 / 2);
  EXPECT_EQ(values_of(end, "embedded_position"), values_of(end, "rest_position"));
}

TEST(Plasticity, APlasticCubeStaysFlatAndSoDoesItsEmbeddedSpace) {
  Simulation simulation(scene_of(pressed, {"simulation.drag=20", "bodies.0.sampling=grid", yielding,
                                           "materials.m.yield_stress=1500"}),
                        {.backend = "cpu"});
  while (simulation.frame() < 5) simulation.advance_frame();
  // The outer layers' centres are 9 cm apart at first and 4 cm at the end; 4.5 cm in the middle of the last
  // frame.
  EXPECT_NEAR(measured("force_ratio", simulation.forces()[1].value[1] / (1500 * 1e-3 / 0.045)), 1, 0.1);
  while (simulation.frame() < 10) simulation.advance_frame();
  const BodyFrame end = simulation.points(0);
  const double height = 0.04 * std::exp(1500 / 1e5), width = 0.09 * std::sqrt(0.09 / height);
  for (const char* space : {"", "embedded_position"}) {
    const Vec3d size = 0.09 * stretches_of(end, space);
    EXPECT_NEAR(measured(fmt::format("height_{}", space), size.y / height), 1, 0.02) << space;
    EXPECT_NEAR(measured(fmt::format("width_{}", space), size.x / width), 1, 0.02) << space;
  }
}

TEST(Plasticity, HardeningSofteningAndTheFlowRateSetTheForce) {
  // In the second frame the layers are 7.5 cm apart on average, and close at 0.1 m/s.
  const double strain = std::log(0.09 / 0.075), rate = 0.1 / 0.075, shear_modulus = 1e5 / 2.6;
  const auto hardened = [&](double modulus) { return (1500 + modulus * strain) / (1 + modulus / 1e5); };
  for (const auto& [change, stress] :
       {std::pair("materials.m.hardening_modulus=1e4", hardened(1e4)),
        std::pair("materials.m.hardening_modulus=-1e3", hardened(-1e3)),
        std::pair("materials.m.flow_rate=100", 1500 + 3 * shear_modulus * rate / 100)}) {
    const Simulation simulation = simulate(
        scene_of(pressed, {"bodies.0.sampling=grid", yielding, "materials.m.yield_stress=1500", change}), 2);
    EXPECT_NEAR(measured(change, simulation.forces()[1].value[1] * 0.075 / 1e-3 / stress), 1, 0.1) << change;
  }
}

TEST(Plasticity, EmbeddedSpaceTurnsWithABentBar) {
  Simulation simulation =
      simulate(scene_of(embedded_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [-0.08, 0, 0], normal = [1, 0, 0] }
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [0.08, 0, 0], normal = [-1, 0, 0] }
    motion = { pivot = [-0.01, 0, 0], angular_velocity = [0, 0, 3], until = 0.4 }
    release = 0.4
  )",
                        {box_override(0.2, 0.05, 0.05), "bodies.0.sampling=grid", "simulation.drag=20",
                         yielding, "materials.m.yield_stress=1500"}),
               7);
  const BodyFrame end = simulation.points(0);
  const auto bend = [rest = places_of(end, "rest_position")](const std::vector<Vec3d>& places) {
    Vec3d left{}, right{};
    for (std::size_t i = 0; i < rest.size(); ++i) {
      Vec3d& across = rest[i].x < 0 ? left : right;
      if (std::abs(rest[i].x) > 0.08) across = across + rest[i].y * places[i];
    }
    return std::acos(dot(normalized(left), normalized(right)));
  };
  EXPECT_NEAR(bend(places_of(end)), 1.15, 0.1);
  EXPECT_NEAR(measured("ratio", bend(places_of(end, "embedded_position")) / bend(places_of(end))), 1, 0.05);
}

/// The sizes of the groups of points that are within two spacings of each other, largest first.
std::vector<int> piece_sizes(const std::vector<Vec3d>& points) {
  DisjointSets sets(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (length(points[i] - points[j]) < 0.02) sets.join(int(i), int(j));
    }
  }
  std::vector<int> sizes(points.size());
  for (std::size_t i = 0; i < points.size(); ++i) sizes[sets.find(int(i))] += 1;
  std::ranges::sort(sizes, std::greater<>());
  return sizes;
}

TEST(Plasticity, ADrawnBarSplitsAndNoForceCrossesTheGap) {
  const std::string drawn = embedded_cube + R"(
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [-0.04, 0, 0], normal = [1, 0, 0] }
    [[grips]]
    body = "body"
    shape = { type = "plane", point = [0.04, 0, 0], normal = [-1, 0, 0] }
    motion = { velocity = [1, 0, 0], until = 0.6 }
  )";
  for (const char* how : {"materials.m.hardening_modulus=0", "materials.m.fracture_strain=0.3"}) {
    Simulation simulation =
        simulate(scene_of(drawn, {box_override(0.14, 0.05, 0.05), yielding, "materials.m.yield_stress=3e3",
                                  "materials.m.viscosity=5", how}),
                 10);
    const std::vector<int> sizes = piece_sizes(places_of(simulation.points(0)));
    EXPECT_GT(sizes[1], 80) << how;
    EXPECT_GT(sizes[0] + sizes[1], 0.8 * double(simulation.statistics()[0].points)) << how;
    EXPECT_LT(std::abs(simulation.forces()[0].value[0]), 0.01 * 3e3 * 0.05 * 0.05) << how;
  }
}

TEST(Plasticity, SheetsLinesAndLonePointsGainNoEnergy) {
  const ScratchFolder folder;
  const std::string dropped = embedded_cube + R"(
    translate = [0, 0.15, 0]
    rotate = [20, 0, 15]
    velocity = [0, -2, 0]
    [[colliders]]
    shape = { type = "sphere", center = [0.01, 0.04, 0], radius = 0.04 }
    friction = 0.3
  )" + floor_toml;
  for (const Vec3i& counts :
       {Vec3i{16, 1, 16}, Vec3i{12, 2, 12}, Vec3i{30, 1, 1}, Vec3i{2, 1, 1}, Vec3i{1, 1, 1}}) {
    for (const Overrides& material :
         {Overrides{},
          {yielding, "materials.m.yield_stress=500"},
          {yielding, "materials.m.yield_stress=1e3", "materials.m.hardening_modulus=-5e3"}}) {
      Overrides all{points_override(folder, lattice(counts)), "simulation.gravity=[0,-9.81,0]",
                    "simulation.fps=50"};
      all.insert(all.end(), material.begin(), material.end());
      Simulation simulation(scene_of(dropped, all), {.backend = "cpu"});
      EXPECT_LT(peak_energy_ratio(simulation, 25, 9.81), 1.001) << counts.x << ' ' << material.size();
      EXPECT_GE(simulation.statistics()[0].min[1], 0);
    }
  }
}

TEST(Plasticity, TheSofteningTowerEndsInThePool) {
  Simulation simulation(
      Scene::load(PLIANT_SOURCE_DIR "/scenes/embedding/tower_on_stairs.toml", {"simulation.cell_size=0.025"}),
      {.backend = "cpu"});
  const double start = energy_of(simulation, 9.81);
  const std::size_t points = simulation.statistics()[0].points;
  EXPECT_LT(peak_energy_ratio(simulation, 120, 9.81), 1.001);
  const std::vector<Vec3d> places = places_of(simulation.points(0));
  const auto pooled =
      double(std::ranges::count_if(places, [](const Vec3d& p) { return p.x > 0.42 && p.y < 0.15; }));
  EXPECT_GT(measured("pooled", pooled / double(points)), 0.7) << "the rest is a film on the stairs";
  EXPECT_LT(measured("kinetic_share", simulation.statistics()[0].kinetic_energy / start), 0.005);
}

}  // namespace
}  // namespace pliant::test
