#include <oneapi/tbb/task_arena.h>

#include <random>

#include "geometry/random.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/torn_bodies.hpp"

namespace pliant::test {
namespace {

/// A bar of 1.2 by 0.8 by 0.8 about zero.
class TornBar : public testing::Test {
 protected:
  explicit TornBar(bool is_meshed = false)
      : rest(is_meshed ? vertices_in(box, spacing) : particles_in(box, spacing)) {}

  static constexpr double spacing = 0.08, bar_volume = 1.2 * 0.8 * 0.8;
  static constexpr Vec3d half_size{0.6, 0.4, 0.4}, along{1, 0, 0};

  std::vector<RenderMesh> play(const std::vector<Movement>& movements,
                               const surface::CrackOptions& options = {}) const {
    return tear(rest, spacing, movements, options).frames;
  }

  /// Of one side of the cracks.
  static double crack_area(const RenderMesh& mesh) {
    double total = 0;
    for (std::size_t face = 0; face < mesh.triangles.size(); ++face)
      total += mesh.cracks[face] * length(area_vector(face_at(mesh, face)));
    return total / 2;
  }

  /// The edges along which the skin meets the cracks.
  static std::vector<std::array<Vec3d, 2>> rims(const RenderMesh& mesh) {
    std::set<surface::Link> of_skin;
    std::vector<std::array<Vec3d, 2>> found;
    for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
      for (int side = 0; side < 3; ++side) {
        const std::uint32_t a = mesh.triangles[face][side], b = mesh.triangles[face][(side + 1) % 3];
        if (mesh.cracks[face] == 0) of_skin.insert({b, a});
        if (mesh.cracks[face] != 0 && of_skin.contains({a, b}))
          found.push_back({vertex_at(mesh, a), vertex_at(mesh, b)});
      }
    }
    return found;
  }

  static Movement stretching(double stretch) {
    return [=](const Vec3d& point) { return Moved{{stretch * point.x, point.y, point.z}}; };
  }

  const Shape box = centered_primitive(PrimitiveKind::box, half_size);
  const RestShape rest;
};

/// As particles, and as the vertices of a mesh.
class EitherTornBar : public TornBar, public testing::WithParamInterface<bool> {
 protected:
  EitherTornBar() : TornBar(GetParam()) {}
};

INSTANTIATE_TEST_SUITE_P(, EitherTornBar, testing::Bool(),
                         [](const auto& each) { return each.param ? "Mesh" : "Particles"; });

TEST_F(TornBar, ItsSkinFollowsASmoothDeformationWithoutLumps) {
  const Mat3d map{{1.6, 0.2, 0}, {0.3, 0.7, 0}, {0, -0.2, 0.8}};
  constexpr double twist = 1;  // rad/m
  const Movement sheared = [&](const Vec3d& point) { return Moved{map * point}; };
  const Movement twisted = [](const Vec3d& point) {
    const Quaternion<double> turn{std::sin(twist * point.x / 2) * along, std::cos(twist * point.x / 2)};
    return Moved{matrix_of(turn) * point, turn};
  };
  const std::vector<RenderMesh> frames = play({unmoved, sheared, twisted});
  EXPECT_NEAR(enclosed_volume(frames[0]), bar_volume, 1e-6);
  ASSERT_EQ(frames[1].triangles, frames[0].triangles);
  ASSERT_EQ(frames[2].triangles, frames[0].triangles);
  double affine_error = 0, twist_error = 0, side_error = 0;
  for (std::size_t vertex = 0; vertex < frames[0].positions.size(); ++vertex) {
    const Vec3d point = vertex_at(frames[0], vertex);
    EXPECT_NEAR(largest(abs(point) - half_size), 0, 1e-6);
    affine_error = max(affine_error, length(vertex_at(frames[1], vertex) - sheared(point).position));
    const double miss = length(vertex_at(frames[2], vertex) - twisted(point).position);
    twist_error = max(twist_error, miss);
    const Vec3d depths = half_size - abs(point);
    if (sum(depths) - largest(depths) > 2 * spacing) side_error = max(side_error, miss);
  }
  // Rigid cores would be out by the strain times their depth, about half a spacing.
  EXPECT_LT(affine_error, 0.05 * spacing);
  EXPECT_LT(side_error, 0.1 * spacing);
  // At an edge of the bar the particles lie up to two spacings to one side, and a linear fit misses by the
  // square.
  EXPECT_LT(twist_error, twist * square(2 * spacing));
}

TEST_F(TornBar, CracksOnlyPastTheGivenStretch) {
  const std::vector<RenderMesh> frames = play({unmoved, stretching(2.49), stretching(2.6)}, {.stretch = 2.5});
  EXPECT_EQ(crack_count(frames[1]), 0);
  EXPECT_GT(crack_count(frames[2]), 0);
  EXPECT_EQ(crack_count(play({unmoved, stretching(100)}, {.stretch = unlimited})[1]), 0);
}

TEST_P(EitherTornBar, BreaksIntoTwoClosedPiecesThatNeverHeal) {
  const std::vector<RenderMesh> frames =
      play({unmoved, parting(along, 0.13 * along), parting(along, along), unmoved});
  EXPECT_GT(crack_count(frames[1]), 0);
  EXPECT_EQ(piece_count(frames[1]), 1);
  EXPECT_EQ(piece_count(frames[2]), 2);
  EXPECT_EQ(frames[3].triangles, frames[2].triangles);
  for (const RenderMesh& mesh : frames) EXPECT_TRUE(faulty_edges(mesh).empty());
  EXPECT_NEAR(enclosed_volume(frames[2]), bar_volume, 1e-6);
  EXPECT_NEAR(enclosed_volume(frames[3]), bar_volume, 1e-6);
  for (const auto& [x, y, z] : frames[2].positions) EXPECT_GT(abs(x - 0.5), 0.5 - 1.5 * spacing);
}

TEST_P(EitherTornBar, EachPieceTurnsAndSpinsAsItsParticlesDo) {
  const Quaternion<double> turn = normalized(Quaternion<double>{{0.3, -0.5, 0.2}, 0.7});
  const Vec3d shift{3, 0, 0}, spin{1, 2, -3};
  const auto thrown = [&](const Vec3d& point) {
    return Moved{matrix_of(turn) * point + shift, turn, cross(spin, matrix_of(turn) * point)};
  };
  const std::vector<RenderMesh> frames = play(
      {unmoved, [&](const Vec3d& point) { return point.x > 0 ? thrown(point) : Moved{point}; }, unmoved});
  for (std::size_t vertex = 0; vertex < frames[1].positions.size(); ++vertex) {
    const Vec3d position = vertex_at(frames[1], vertex), before = vertex_at(frames[2], vertex);
    const Moved expected = position.x > 1 ? thrown(before) : Moved{before};
    const auto& [vx, vy, vz] = frames[1].velocities[vertex];
    ASSERT_LT(length(position - expected.position), 1e-5);
    ASSERT_LT(length(Vec3d{vx, vy, vz} - expected.velocity), 1e-4);
  }
}

TEST_P(EitherTornBar, SmoothingFlattensACrackAndKeepsItsRimOnTheSkin) {
  const Vec3d normal = normalized(Vec3d{1, 0.3, 0});
  const double flat_area = 0.8 * 0.8 / normal.x, flat_rim = 2 * (0.8 + 0.8 / normal.x);
  const auto roughness = [&](double smoothing) {
    const RenderMesh mesh = play({unmoved, parting(normal, along), unmoved}, {.smoothing = smoothing})[2];
    double rim = 0;
    for (const auto& [start, end] : rims(mesh)) {
      rim += length(end - start) / 2;
      EXPECT_NEAR(largest(abs(start) - half_size), 0, 1e-6);
    }
    return std::array{crack_area(mesh) / flat_area, rim / flat_rim};
  };
  for (const double excess : roughness(0)) EXPECT_GT(excess, 1.15);
  for (const double excess : roughness(2)) EXPECT_NEAR(excess, 1, 0.03);
}

TEST_F(TornBar, ABandOfDebrisShowsAsOneCrackUnlessItIsSetFree) {
  std::mt19937_64 engine(3);
  const Movement frayed = [&](const Vec3d& point) {
    return abs(point.x) < 1.5 * spacing ? Moved{point + 3.0 * random_in_unit_cube(engine)}
                                        : parting(along, 3.0 * along)(point);
  };
  const RenderMesh held = play({unmoved, frayed})[1], freed = play({unmoved, frayed}, {.tether = 0})[1];
  EXPECT_EQ(piece_count(held), 2);
  EXPECT_GT(piece_count(freed), 100);
  for (const RenderMesh& mesh : {held, freed}) {
    EXPECT_TRUE(faulty_edges(mesh).empty());
    EXPECT_NEAR(enclosed_volume(mesh), bar_volume, 0.02 * bar_volume);
  }
}

TEST_F(TornBar, ASmallChipFliesOff) {
  const Movement chipped = [](const Vec3d& point) {
    return Moved{length(point - half_size) < 2.5 * spacing ? point + along : point};
  };
  EXPECT_EQ(piece_count(play({unmoved, chipped})[1]), 2);
}

TEST_F(TornBar, ACrackThatCannotBeSeenIsLeftOut) {
  const Movement stirred = [](const Vec3d& point) {
    return Moved{length(point) < 1.5 * spacing ? -point : point};
  };
  EXPECT_EQ(crack_count(play({unmoved, stirred}, {.tether = 0})[1]), 0);
}

TEST_F(TornBar, ParticlesThatGoTakeTheirCores) {
  const auto losing = [](double from) {
    return [=](const Vec3d& point) { return Moved{.position = point, .is_gone = point.x > from}; };
  };
  const std::vector<RenderMesh> frames = play({unmoved, losing(0.3), losing(0), losing(-1)});
  EXPECT_NEAR(enclosed_volume(frames[1]), 0.75 * bar_volume, 0.02 * bar_volume);
  EXPECT_NEAR(enclosed_volume(frames[2]), 0.5 * bar_volume, 0.02 * bar_volume);
  EXPECT_TRUE(frames[3].positions.empty());
  for (const RenderMesh& mesh : frames) EXPECT_TRUE(faulty_edges(mesh).empty());
}

TEST_F(TornBar, StaysClosedAndGivesTheSameBitsOnAnyThreadsWhenEdgesBreakAtRandom) {
  const auto shaken_on = [&](int threads) {
    std::mt19937_64 engine(5);
    const Movement shaken = [&](const Vec3d& point) {
      return Moved{point + 2 * spacing * random_in_unit_cube(engine)};
    };
    return tbb::task_arena(threads).execute([&] {
      return play({unmoved, shaken}, {.smoothing = 1, .tether = 0})[1];
    });
  };
  const RenderMesh one = shaken_on(1), several = shaken_on(2);
  EXPECT_GT(crack_count(one), 10000);
  EXPECT_TRUE(faulty_edges(one).empty());
  EXPECT_TRUE(one.triangles == several.triangles && one.positions == several.positions);
}

}  // namespace
}  // namespace pliant::test
