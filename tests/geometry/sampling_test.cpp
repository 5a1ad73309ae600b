#include "geometry/sampling.hpp"

#include <tbb/global_control.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "geometry/expectations.hpp"
#include "geometry/test_meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

Primitive box(const Vec3d& half_size, const Vec3d& center = {}) {
  return {PrimitiveKind::box, center, identity<double>(), half_size};
}

double count(const Samples& samples) { return static_cast<double>(samples.positions.size()); }

Vec3d mean(const Samples& samples) {
  Vec3d total{};
  for (const Vec3d& position : samples.positions) total = total + position;
  return (1 / count(samples)) * total;
}

bool same_bits(const Samples& a, const Samples& b) {
  const auto same = [](const Vec3d& p, const Vec3d& q) { return p.x == q.x && p.y == q.y && p.z == q.z; };
  return a.point_volume == b.point_volume && std::ranges::equal(a.positions, b.positions, same);
}

TEST(GridSampling, IsCellCentred) {
  const Samples samples = sample(box(splat(0.25), splat(0.25)), 0.005, Sampling::grid, 0);
  ASSERT_EQ(samples.positions.size(), 1'000'000U);
  EXPECT_NEAR(samples.point_volume, 1.25e-7, 1e-20);
  std::vector<bool> seen(samples.positions.size());
  for (const Vec3d& position : samples.positions) {
    const Vec3i cell = cast<int>(200.0 * position);
    ASSERT_TRUE(near(position, splat(0.0025) + 0.005 * cast<double>(cell)));
    seen.at(cell.x + 100 * (cell.y + 100 * cell.z)) = true;
  }
  EXPECT_EQ(std::ranges::count(seen, false), 0);
}

TEST(GridSampling, TurnsWithTheShapeAndIsSymmetric) {
  Primitive shape = box({0.35, 0.2, 0.06}, {1, 2, 3});
  shape.axes = rotation_matrix({0.3, 0.5, 0.7});
  const Samples samples = sample(shape, 0.1, Sampling::grid, 0);
  EXPECT_EQ(samples.positions.size(), 7U * 4 * 1);
  EXPECT_TRUE(near(mean(samples), shape.center));
  for (const Vec3d& position : samples.positions) {
    const Vec3d own = 10.0 * (transpose(shape.axes) * (position - shape.center));
    EXPECT_TRUE(near(own, {std::round(own.x), std::floor(own.y) + 0.5, 0}));
  }
}

TEST(Sampling, FillsEveryPrimitiveWithItsVolume) {
  const Mat3d axes = rotation_matrix({0.3, 0.5, 0.7});
  const std::vector<std::pair<Primitive, double>> cases{
      {{PrimitiveKind::box, {1, 2, 3}, axes, {1, 0.5, 0.75}}, 3},
      {{PrimitiveKind::sphere, {1, 2, 3}, axes, {1, 1, 1}}, 4 * pi / 3},
      {{PrimitiveKind::cylinder, {1, 2, 3}, axes, {1, 0.5, 1}}, pi},
      {{PrimitiveKind::capsule, {1, 2, 3}, axes, {1, 0.5, 1}}, pi + 4 * pi / 3}};
  for (const auto& [shape, exact] : cases) {
    for (const Sampling sampling : {Sampling::grid, Sampling::poisson}) {
      const Samples samples = sample(shape, 0.05, sampling, 1);
      EXPECT_NEAR(count(samples) * samples.point_volume, exact, 1e-12);
      EXPECT_NEAR(samples.point_volume / std::pow(0.05, 3), 1, 0.01);
      EXPECT_TRUE(near(mean(samples), shape.center, 0.05 * 0.05));
      for (const Vec3d& position : samples.positions) ASSERT_LT(signed_distance(shape, position), 1e-12);
    }
  }
}

TEST(Sampling, FillsAStretchedShape) {
  const Primitive cylinder{PrimitiveKind::cylinder, {}, frame_around(Vec3d{0.6, 0.8, 0}), {0.5, 1, 0.5}};
  const Samples samples =
      sample(place_primitive(cylinder, {.scale = {4, 1, 0.5}}), 0.05, Sampling::poisson, 0);
  EXPECT_NEAR(count(samples) * std::pow(0.05, 3), pi, 0.01 * pi);
  for (const Vec3d& position : samples.positions) {
    ASSERT_LT(signed_distance(cylinder, times(position, {0.25, 1, 2})), 1e-12);
  }
}

TEST(PoissonSampling, KeepsItsDistanceAcrossTiles) {
  for (const std::uint64_t seed : {0, 1, 2}) {
    std::vector<Vec3d> points = sample(box(splat(18.0)), 1, Sampling::poisson, seed).positions;
    std::ranges::sort(points, {}, &Vec3d::x);
    double nearest = 1;
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (std::size_t j = i + 1; j < points.size() && points[j].x < points[i].x + 1; ++j) {
        nearest = min(nearest, length(points[j] - points[i]));
      }
    }
    EXPECT_GE(nearest, poisson_minimum_distance);
  }
}

TEST(PoissonSampling, IsUniformUpToTheBoundary) {
  const Samples samples = sample(box(splat(30.0)), 1, Sampling::poisson, 0);
  for (const double depth : {0.25, 0.5, 1.0, 2.0}) {
    const auto in_skin = [&](const Vec3d& position) { return largest(abs(position)) > 30 - depth; };
    const double skin = std::pow(60, 3) - std::pow(60 - 2 * depth, 3);
    EXPECT_NEAR(std::ranges::count_if(samples.positions, in_skin), skin, 3 * sqrt(skin));
  }
}

TEST(PoissonSampling, GivesGridNodesEqualMass) {
  const Samples samples = sample(box(splat(6.0)), 0.5, Sampling::poisson, 0);
  const auto spline = [](double x) { return x < 0.5 ? 0.75 - x * x : 0.5 * square(max(1.5 - x, 0.0)); };
  for (int node = 0; node < 512; ++node) {
    const Vec3d at = cast<double>(Vec3i{node % 8 - 4, node / 8 % 8 - 4, node / 64 - 4});
    double mass = 0;
    for (const Vec3d& position : samples.positions) {
      const Vec3d gap = abs(position - at);
      mass += spline(gap.x) * spline(gap.y) * spline(gap.z);
    }
    ASSERT_NEAR(mass, 8, 0.015 * 8);
  }
}

TEST(Sampling, ListsNeighboursTogether) {
  for (const Sampling sampling : {Sampling::grid, Sampling::poisson}) {
    const std::vector<Vec3d> points = sample(box(splat(20.0)), 1, sampling, 0).positions;
    double path = 0;
    for (std::size_t index = 1; index < points.size(); ++index)
      path += length(points[index] - points[index - 1]);
    EXPECT_LT(path / static_cast<double>(points.size()), 2.5);
  }
}

TEST(Sampling, DependsOnTheSeedAndNotOnTheThreads) {
  const ScratchFolder folder;
  TriangleMesh open = sphere_mesh(12);
  open.faces.resize(open.faces.size() - 100);
  const std::filesystem::path file = folder.write("open.obj", obj_text(open));
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, 7);
  const auto run = [&](int threads, std::uint64_t seed) {
    return tbb::task_arena(threads).execute(
        [&] { return sample(load_mesh_shape(file), 0.04, Sampling::poisson, seed); });
  };
  const Samples serial = run(1, 5);
  EXPECT_TRUE(same_bits(serial, run(7, 5)));
  EXPECT_FALSE(same_bits(serial, run(1, 6)));
}

TEST(Sampling, IsTheSameFarFromTheOrigin) {
  const Samples home = sample(box(splat(0.01)), 0.001, Sampling::poisson, 0);
  Samples moved_home = home;
  for (Vec3d& position : moved_home.positions) position = position + splat(1000.0);
  EXPECT_TRUE(same_bits(moved_home, sample(box(splat(0.01), splat(1000.0)), 0.001, Sampling::poisson, 0)));
}

TEST(Sampling, SkipsTheSpaceBetweenDistantParts) {
  const ScratchFolder folder;
  const Shape shape =
      load_mesh_shape(folder.write("two.obj", obj_text(joined(cube_mesh(0, 1), cube_mesh(9999, 10000)))));
  EXPECT_NEAR(volume(shape), 2, 1e-9);
  EXPECT_EQ(sample(shape, 0.1, Sampling::grid, 0).positions.size(), 2000U);
}

TEST(Sampling, ReturnsNothingForAShapeBelowTheSpacing) {
  for (const Sampling sampling : {Sampling::grid, Sampling::poisson}) {
    EXPECT_TRUE(sample(box(splat(0.01)), 1, sampling, 0).positions.empty());
    EXPECT_TRUE(sample(box({1e6, 1e-9, 1e6}), 1, sampling, 0).positions.empty());
  }
}

TEST(Sampling, EstimatesCountsTooLargeToSample) {
  EXPECT_NEAR(estimate_point_count(box(splat(50.0)), 0.001), 1e15, 1);
  EXPECT_THROW(sample(box(splat(50.0)), 0.001, Sampling::grid, 0), InputError);
  EXPECT_THROW(sample(Primitive{}, 1, Sampling::grid, 0), InputError);
}

}  // namespace
}  // namespace pliant::test
