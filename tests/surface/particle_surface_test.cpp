#include "surface/particle_surface.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <limits>
#include <numbers>
#include <random>
#include <utility>

#include "geometry/disjoint_sets.hpp"
#include "geometry/random.hpp"
#include "geometry/sampling.hpp"
#include "pliant/error.hpp"
#include "run/threads.hpp"

namespace pliant::surface {
namespace {

using Points = std::vector<Vec3d>;  // in spacings

constexpr double spacing = 0.01;
constexpr double point_volume = spacing * spacing * spacing;

double ball_volume(double radius) { return 4 * std::numbers::pi / 3 * radius * radius * radius; }

Points box(const Vec3d& size, Sampling sampling) {
  return sample(placed_box({}, size, {}), 1, sampling, 1).positions;
}

Points ball(double radius, Sampling sampling = Sampling::poisson) {
  Points points = box(splat(2 * std::ceil(radius) + 1), sampling);
  std::erase_if(points, [&](const Vec3d& point) { return length(point) > radius; });
  return points;
}

Points moved(Points points, const Vec3d& shift) {
  for (Vec3d& point : points) point = point + shift;
  return points;
}

Points random_cloud(int count, double side) {
  std::mt19937_64 engine(7);
  Points points(count);
  for (Vec3d& point : points) point = side * random_in_unit_cube(engine);
  return points;
}

BodyFrame frame_of(const Points& points, const Vec3d& velocity = {}, const Vec3d& spin = {}) {
  BodyFrame frame;
  for (const Vec3d& point : points) {
    const Vec3d place = spacing * point;
    const Vec3f moving = cast<float>(velocity + cross(spin, place));
    frame.positions.push_back({place.x, place.y, place.z});
    frame.velocities.push_back({moving.x, moving.y, moving.z});
  }
  return frame;
}

Surface surface_of(const Points& points, const ShapeOptions& options = {}) {
  return particle_surface(frame_of(points), spacing, options);
}

Vec3d vector_of(const std::array<float, 3>& values) { return {values[0], values[1], values[2]}; }

/// In spacings.
Vec3d vertex(const RenderMesh& mesh, std::size_t index) {
  return (1 / spacing) * vector_of(mesh.positions[index]);
}

/// In spacings³, and positive if the winding is outward.
double volume_of(const RenderMesh& mesh) {
  double volume = 0;
  for (const auto& [a, b, c] : mesh.triangles) {
    const Vec3d origin = vertex(mesh, 0);
    volume += dot(vertex(mesh, a) - origin, cross(vertex(mesh, b) - origin, vertex(mesh, c) - origin)) / 6;
  }
  return volume;
}

/// Whether every edge belongs to just two triangles, which run along it in opposite directions.
bool is_closed(const RenderMesh& mesh) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> edges, reversed;
  for (const auto& triangle : mesh.triangles) {
    for (int corner = 0; corner < 3; ++corner) {
      edges.emplace_back(triangle[corner], triangle[(corner + 1) % 3]);
      reversed.emplace_back(triangle[(corner + 1) % 3], triangle[corner]);
    }
  }
  std::ranges::sort(edges);
  std::ranges::sort(reversed);
  return !edges.empty() && edges == reversed && std::ranges::adjacent_find(edges) == edges.end();
}

int shell_count(const RenderMesh& mesh) {
  DisjointSets sets(mesh.positions.size());
  for (const auto& triangle : mesh.triangles) {
    for (const std::uint32_t corner : triangle) sets.join(int(triangle[0]), int(corner));
  }
  int count = 0;
  for (int index = 0; index < int(mesh.positions.size()); ++index) count += sets.find(index) == index ? 1 : 0;
  return count;
}

bool is_one_shell_without_holes(const RenderMesh& mesh) {
  return is_closed(mesh) && shell_count(mesh) == 1 && 2 * mesh.positions.size() == mesh.triangles.size() + 4;
}

TEST(ParticleSurface, SphereIsClosedAndHasItsVolume) {
  for (const Sampling sampling : {Sampling::poisson, Sampling::grid}) {
    for (const double radius : {5.0, 14.0}) {
      const Surface surface = surface_of(ball(radius, sampling), {.min_bubble = 0});
      EXPECT_TRUE(is_one_shell_without_holes(surface.mesh)) << radius;
      EXPECT_NEAR(volume_of(surface.mesh) / ball_volume(radius), 1, radius < 10 ? 0.05 : 0.02) << radius;
      EXPECT_NEAR(surface.tally.volume / point_volume / volume_of(surface.mesh), 1, 0.005);
    }
  }
}

TEST(ParticleSurface, OtherOptionsKeepTheVolume) {
  const Points points = ball(8);
  for (const ShapeOptions& options : {ShapeOptions{.radius = 0.5},
                                      {.radius = 1.5},
                                      {.voxel_size = 0.75},
                                      {.voxel_size = 0.25},
                                      {.smoothing = 0},
                                      {.smoothing = 10}}) {
    const RenderMesh mesh = surface_of(points, options).mesh;
    EXPECT_TRUE(is_closed(mesh));
    EXPECT_NEAR(volume_of(mesh) / ball_volume(8), 1, 0.05) << options.radius << ' ' << options.voxel();
  }
}

TEST(ParticleSurface, FlatFacesAreFlatAndInPlace) {
  for (const Sampling sampling : {Sampling::poisson, Sampling::grid}) {
    const RenderMesh mesh = surface_of(box({24, 6, 24}, sampling)).mesh;
    double count = 0, heights = 0, squared_slopes = 0;
    for (const auto& [a, b, c] : mesh.triangles) {
      const Vec3d corner = vertex(mesh, a);
      if (corner.y < 0 || largest(abs(corner)) > 8) continue;
      const Vec3d normal = cross(vertex(mesh, b) - corner, vertex(mesh, c) - corner);
      ++count;
      heights += corner.y;
      squared_slopes += (square(normal.x) + square(normal.z)) / square(normal.y);
    }
    EXPECT_NEAR(heights / count, 3, 0.1);
    EXPECT_LT(std::sqrt(squared_slopes / count), std::tan(2.5 * std::numbers::pi / 180));
  }
}

TEST(ParticleSurface, VelocitiesAreThoseOfASpinningBody) {
  const Vec3d velocity{1, -2, 0.5}, spin{10, 40, -20};
  const RenderMesh mesh = particle_surface(frame_of(ball(6), velocity, spin), spacing, {}).mesh;
  ASSERT_EQ(mesh.velocities.size(), mesh.positions.size());
  ASSERT_FALSE(mesh.positions.empty());
  double worst = 0;
  for (std::size_t index = 0; index < mesh.positions.size(); ++index) {
    const Vec3d expected = velocity + cross(spin, vector_of(mesh.positions[index]));
    worst = std::max(worst, length(vector_of(mesh.velocities[index]) - expected));
  }
  EXPECT_LT(worst, 0.02 * length(spin) * 6 * spacing);
}

TEST(ParticleSurface, DropletKeepsItsSizeWhereverTheVoxelsFall) {
  for (const Vec3d& place : random_cloud(40, 4)) {
    const RenderMesh mesh = particle_surface(frame_of({place}, {3, 0, 0}), spacing, {}).mesh;
    ASSERT_TRUE(is_one_shell_without_holes(mesh));
    for (std::size_t index = 0; index < mesh.positions.size(); ++index) {
      ASSERT_NEAR(length(vertex(mesh, index) - place), 0.75, 0.08);
      ASSERT_NEAR(mesh.velocities[index][0], 3, 1e-4);
    }
  }
}

TEST(ParticleSurface, SheetOfOneLayerIsWhole) {
  EXPECT_TRUE(is_one_shell_without_holes(surface_of(box({16, 1, 16}, Sampling::grid)).mesh));
}

TEST(ParticleSurface, StretchedMaterialHoldsTogether) {
  Points points = ball(6);
  for (Vec3d& point : points) point = times(point, {2.25, 1 / 1.5, 1 / 1.5});
  const RenderMesh mesh = surface_of(points).mesh;
  EXPECT_TRUE(is_one_shell_without_holes(mesh));
  EXPECT_NEAR(volume_of(mesh) / ball_volume(6), 1, 0.1);
}

TEST(ParticleSurface, TangledFoamIsClosed) {
  for (const int count : {1000, 2500})
    EXPECT_TRUE(is_closed(surface_of(random_cloud(count, 24), {.smoothing = 0, .min_bubble = 0}).mesh))
        << count;
}

TEST(ParticleSurface, SmallPiecesAreDroppedAndCounted) {
  Points points = ball(4);
  const RenderMesh alone = surface_of(points).mesh;
  points.insert(points.end(), {{9, 0, 0}, {0, -40, 0}});
  const RenderMesh all = surface_of(points).mesh;
  EXPECT_EQ(shell_count(all), 3);

  const Surface surface = surface_of(points, {.min_piece = 5});
  EXPECT_TRUE(is_one_shell_without_holes(surface.mesh));
  EXPECT_NEAR(volume_of(surface.mesh), volume_of(alone), 0.01);
  EXPECT_EQ(surface.tally.dropped_pieces, 2);
  EXPECT_NEAR(surface.tally.dropped_volume / point_volume, volume_of(all) - volume_of(alone), 0.1);
  EXPECT_TRUE(surface_of(points, {.min_piece = 1000}).mesh.positions.empty());
}

TEST(ParticleSurface, SmallBubblesAreFilledWithWhatFloatsInThem) {
  Points points = ball(8);
  std::erase_if(points, [](const Vec3d& point) { return length(point) < 4; });
  points.push_back({});
  const RenderMesh hollow = surface_of(points).mesh;
  EXPECT_EQ(shell_count(hollow), 3);
  EXPECT_NEAR(volume_of(hollow) / (ball_volume(8) - ball_volume(4)), 1, 0.03);

  for (const ShapeOptions& options : {ShapeOptions{.min_bubble = 400}, {.min_piece = 400}}) {
    const Surface filled = surface_of(points, options);
    EXPECT_TRUE(is_one_shell_without_holes(filled.mesh));
    EXPECT_EQ(filled.tally.filled_bubbles, 1);
    EXPECT_NEAR(filled.tally.filled_volume / point_volume / ball_volume(4), 1, 0.15);
  }
}

TEST(ParticleSurface, NoPointsGiveAnEmptyMesh) {
  const RenderMesh mesh = surface_of({}).mesh;
  EXPECT_TRUE(mesh.positions.empty() && mesh.velocities.empty() && mesh.triangles.empty());
}

TEST(ParticleSurface, VolumeIsTheSameOffTheGridAndAKilometreAway) {
  const Points points = ball(5);
  const double volume = volume_of(surface_of(points).mesh);
  for (const Vec3d& shift : {Vec3d{0.13, 0.25, 0.37}, Vec3d{1e5, -1e5, 1e5}}) {
    const RenderMesh mesh = surface_of(moved(points, shift)).mesh;
    EXPECT_TRUE(is_one_shell_without_holes(mesh));
    EXPECT_NEAR(volume_of(mesh) / volume, 1, 0.003);
    EXPECT_NEAR(length(vertex(mesh, 0) - shift), 5, 0.5);
  }
}

TEST(ParticleSurface, SprayOverAKilometreKeepsEveryDroplet) {
  const Points points = random_cloud(600, 1e5);
  const RenderMesh mesh = surface_of(points).mesh;
  EXPECT_TRUE(is_closed(mesh));
  EXPECT_EQ(shell_count(mesh), 600);
  for (std::size_t index = 0; index < mesh.positions.size(); index += 20) {
    const auto is_near = [&](const Vec3d& point) { return length(point - vertex(mesh, index)) < 1; };
    ASSERT_TRUE(std::ranges::any_of(points, is_near));
  }
}

TEST(ParticleSurface, ThreadsDoNotChangeTheMesh) {
  Points points = random_cloud(400, 300);
  for (const Vec3d& point : ball(7)) points.push_back(point);
  const BodyFrame frame = frame_of(points, {}, {1, 2, 3});
  const auto on = [&](int threads) {
    return Threads(threads).run([&] { return particle_surface(frame, spacing, {}).mesh; });
  };
  const RenderMesh one = on(1), five = on(5);
  EXPECT_TRUE(one.positions == five.positions && one.velocities == five.velocities &&
              one.triangles == five.triangles);
}

TEST(ParticleSurface, RefusesPointsThatItCannotPlace) {
  EXPECT_THROW(surface_of({{1e30, 0, 0}}), InputError);
  EXPECT_THROW(surface_of({{0, std::numeric_limits<double>::quiet_NaN(), 0}}), InputError);
}

}  // namespace
}  // namespace pliant::surface
