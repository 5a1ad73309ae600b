#include "coupled/helpers.hpp"

namespace pliant::test {
namespace {

/// The tip of the elastica that is clamped level, with Γ = ρ A g L³ / E I, over its length.
struct Sag {
  double gamma, reach, drop;
};

class Cantilever : public ::testing::TestWithParam<Sag> {};

TEST_P(Cantilever, SagsAsTheElastica) {
  constexpr double span = 0.2, radius = 1e-3, segment = span / 25;
  const double young = 4000 * g * std::pow(span, 3) / (square(radius) * GetParam().gamma);
  const double critical = 2 * std::max(3.5 * std::sqrt(g / (span * GetParam().gamma)), 8.0);
  Simulation simulation =
      simulate(scene_of(fmt::format(R"(
    simulation = {{ cell_size = {0}, fps = {1}, drag = {2} }}
    materials.m = {{ density = 1000, youngs_modulus = {3}, poisson_ratio = 0.3 }}
    bodies = [{{ name = "hair", solver = "hair", material = "m", shape = {{ type = "cylinder", start = [-{0}, 0, 0], end = [{4}, 0, 0], radius = {5} }} }}]
    grips = [{{ body = "hair", roots = true }}])",
                                    segment, critical / 24, critical, young, span, radius)),
               1);
  const Vec3d tip = vec(simulation.points(0).positions.back());
  EXPECT_NEAR(measured("drop", -tip.y / span / GetParam().drop), 1, 0.02);
  EXPECT_NEAR(measured("reach", tip.x / span / GetParam().reach), 1, 0.02);
}

INSTANTIATE_TEST_SUITE_P(Gammas, Cantilever,
                         ::testing::Values(Sag{1, 0.991246, 0.123471}, Sag{10, 0.656354, 0.7002},
                                           Sag{100, 0.159223, 0.937524}),
                         [](const auto& each) { return std::to_string(int(each.param.gamma)); });

TEST(Hair, ATwistedRingBucklesAtMichellsValue) {
  const ScratchFolder folder;
  folder.write(
      "ring.obj", strands_obj(1, 50, true, [](int, double s) {
        return Vec3d{0.05 * std::cos(2 * pi * s), 1e-5 * std::sin(4 * pi * s), 0.05 * std::sin(2 * pi * s)};
      }));
  const auto warp_at = [&](double share) {
    Simulation simulation = simulate(Scene::parse(fmt::format(R"(
      simulation = {{ cell_size = 0.01, fps = 1, gravity = [0, 0, 0], drag = 10 }}
      materials.m = {{ density = 1000, youngs_modulus = 1e8, poisson_ratio = 0.3 }}
      bodies = [{{ solver = "hair", material = "m", radius = 1e-3, rest_shape = "straight", twist = {}, shape = {{ type = "strands", file = "ring.obj" }} }}])",
                                                              share * 360 * std::sqrt(3.0) * 1.3),
                                                  folder.path() / "scene.toml"),
                                     1);
    return size_of(places_of(simulation.points(0))).y;
  };
  EXPECT_LT(measured("at_0.98", warp_at(0.98)), 2e-5);
  EXPECT_GT(measured("at_1.02", warp_at(1.02)), 1e-3);
}

TEST(Hair, ACurlKeepsItsShapeAndStretchesAsASpring) {
  const ScratchFolder folder;
  constexpr double coil = 0.01, turns = 4, wire = 5e-4, young = 2e9;
  folder.write(
      "coil.obj", strands_obj(1, 96, false, [](int, double s) {
        return Vec3d{coil * std::cos(2 * pi * turns * s), -0.012 * s, coil * std::sin(2 * pi * turns * s)};
      }));
  const Scene scene = Scene::parse(fmt::format(R"(
    simulation = {{ cell_size = 0.003, fps = 20, gravity = [0, 0, 0], drag = 600 }}
    materials.m = {{ density = 1000, youngs_modulus = {}, poisson_ratio = 0.3 }}
    bodies = [{{ name = "coil", solver = "hair", material = "m", radius = {}, shape = {{ type = "strands", file = "coil.obj" }} }}]
    grips = [{{ body = "coil", roots = true }},
             {{ body = "coil", shape = {{ type = "box", min = [0, -1, -0.003], max = [1, -0.0118, 0.003] }}, motion = {{ velocity = [0, -0.1, 0], until = 0.01 }} }}])",
                                               young, wire),
                                   folder.path() / "scene.toml");
  EXPECT_LT(simulate(scene, 0).statistics()[0].elastic_energy, 1e-14);
  const double stiffness = young / 2.6 * std::pow(wire, 4) / (4 * turns * 94 / 96 * std::pow(coil, 3));
  EXPECT_NEAR(measured("stiffness", simulate(scene, 2).forces()[1].value[1] / 1e-3 / stiffness), 1, 0.05);
}

/// Pairs of segments that have passed through each other between two frames, if points moved in straight
/// lines.
int crossings(const BodyFrame& a0, const BodyFrame& a1, const BodyFrame& b0, const BodyFrame& b1) {
  int count = 0;
  for (const auto& own : a0.edges) {
    for (const auto& other : b0.edges) {
      if (&a0 == &b0 && other[0] <= own[1]) continue;
      const auto sides = [&](double t) {
        const auto at = [t](const BodyFrame& from, const BodyFrame& to, std::uint32_t i) {
          return (1 - t) * vec(from.positions[i]) + t * vec(to.positions[i]);
        };
        return Mat3d{at(a0, a1, own[1]) - at(a0, a1, own[0]), at(b0, b1, other[1]) - at(b0, b1, other[0]),
                     at(b0, b1, other[0]) - at(a0, a1, own[0])};
      };
      if (largest(abs(vec(a0.positions[own[0]]) - vec(b0.positions[other[0]]))) > 0.025) continue;
      const double before = determinant(sides(0)), after = determinant(sides(1));
      if (before * after >= 0) continue;
      const Mat3d flat = sides(before / (before - after));
      const Vec3d normal = cross(flat.x, flat.y);
      const double s = dot(cross(flat.z, flat.y), normal) / dot(normal, normal),
                   t = dot(cross(flat.z, flat.x), normal) / dot(normal, normal);
      count += std::min(s, t) >= 0 && std::max(s, t) < 1 && length(s * flat.x - t * flat.y - flat.z) < 1e-5
                   ? 1
                   : 0;
    }
  }
  return count;
}

struct Encounter {
  int missed = 0;
  double peak_energy = 0, parting_speed = 0, gap = 0;
};

Encounter collide_bundles(bool impulses) {
  Simulation simulation(scene_of(fmt::format(R"(
    simulation = {{ cell_size = 0.008, fps = 1000, gravity = [0, 0, 0], hair_impulses = {} }}
    materials.m = {{ density = 1300, youngs_modulus = 4e9, poisson_ratio = 0.3 }}
    bodies = [
      {{ solver = "hair", material = "m", radius = 2e-4, friction = 0.1, velocity = [0, -0.5, 0], shape = {{ type = "cylinder", start = [-0.05, 0.016, 0], end = [-0.04, 0.016, 0], radius = 0.008 }}, grow = {{ count = 24, length = 0.08, towards = [1, 0, 0], spread = 5 }} }},
      {{ solver = "hair", material = "m", radius = 2e-4, friction = 0.1, velocity = [0, 0.5, 0], shape = {{ type = "cylinder", start = [0, -0.016, -0.05], end = [0, -0.016, -0.04], radius = 0.008 }}, grow = {{ count = 24, length = 0.08, towards = [0, 0, 1], spread = 5 }} }},
    ])",
                                             impulses)),
                        {.backend = "cpu"});
  Encounter result;
  const double energy = energy_of(simulation);
  while (simulation.frame() < 90) {
    const BodyFrame a0 = simulation.points(0), b0 = simulation.points(1);
    simulation.advance_frame();
    const BodyFrame a1 = simulation.points(0), b1 = simulation.points(1);
    result.missed += crossings(a0, a1, b0, b1) + crossings(a0, a1, a0, a1) + crossings(b0, b1, b0, b1);
    result.peak_energy = std::max(result.peak_energy, energy_of(simulation) / energy);
  }
  result.parting_speed = velocity_of(simulation, 0).y - velocity_of(simulation, 1).y;
  result.gap = center_of(simulation, 0).y - center_of(simulation, 1).y;
  return result;
}

TEST(Hair, BundlesCollideAndPartAndImpulsesCatchWhatTheGridMisses) {
  const Encounter with = collide_bundles(true), without = collide_bundles(false);
  EXPECT_LT(measured("energy", with.peak_energy), 1 + 1e-5);
  EXPECT_GT(measured("parting_speed", with.parting_speed), 0.02);
  EXPECT_GT(measured("gap", with.gap), 0);
  EXPECT_LT(20 * measured("missed_with", with.missed), measured("missed_without", without.missed));
  // The continuum alone takes up most of the blow.
  EXPECT_GT(measured("parting_speed_without", without.parting_speed), -0.5);
}

TEST(Hair, ABraidHolds) {
  const ScratchFolder folder;
  // Three bundles of three strands, which would rather be straight, over three periods.
  folder.write("braid.obj", strands_obj(9, 54, false, [](int strand, double s) {
                 const double phase = 2 * pi * (3 * s + (strand % 3) / 3.0),
                              around = 2 * pi * std::floor(strand / 3.0) / 3;
                 return Vec3d{0.008 * std::sin(phase) + 9e-4 * std::cos(around), -0.15 * s,
                              0.004 * std::sin(2 * phase) + 9e-4 * std::sin(around)};
               }));
  const auto missed = [&](bool impulses) {
    Simulation simulation(Scene::parse(fmt::format(R"(
      simulation = {{ cell_size = 0.004, fps = 500, drag = 10, hair_impulses = {} }}
      materials.m = {{ density = 1300, youngs_modulus = 1e8, poisson_ratio = 0.3 }}
      bodies = [{{ name = "braid", solver = "hair", material = "m", radius = 5e-4, friction = 0.3, rest_shape = "straight", shape = {{ type = "strands", file = "braid.obj" }} }}]
      grips = [{{ body = "braid", roots = true }},
               {{ body = "braid", shape = {{ type = "box", min = [-1, -1, -1], max = [1, -0.149, 1] }}, motion = {{ velocity = [0, -0.3, 0], until = 0.1 }} }}])",
                                                   impulses),
                                       folder.path() / "scene.toml"),
                          {.backend = "cpu"});
    int count = 0;
    while (simulation.frame() < 100) {
      const BodyFrame before = simulation.points(0);
      simulation.advance_frame();
      const BodyFrame after = simulation.points(0);
      count += crossings(before, after, before, after);
    }
    return count;
  };
  EXPECT_EQ(measured("crossings_with", missed(true)), 0);
  EXPECT_GT(measured("crossings_without", missed(false)), 10);
}

}  // namespace
}  // namespace pliant::test
