#include <gtest/gtest.h>

#include <random>

#include "io/surface_files.hpp"
#include "render/bodies.hpp"
#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

/// A globe about the origin, whose faces span 15° each way.
RenderMesh globe(double radius) {
  constexpr std::uint32_t rings = 12, meridians = 24;
  RenderMesh mesh;
  for (std::uint32_t ring = 0; ring <= rings; ++ring) {
    for (std::uint32_t meridian = 0; meridian < meridians; ++meridian) {
      const double down = pi * ring / rings, around = 2 * pi * meridian / meridians;
      const double width = radius * std::sin(down);
      mesh.positions.push_back(
          {float(width * std::cos(around)), float(radius * std::cos(down)), float(width * std::sin(around))});
      if (ring == rings) continue;
      const std::uint32_t here = ring * meridians + meridian;
      const std::uint32_t next = ring * meridians + (meridian + 1) % meridians;
      mesh.triangles.push_back({here, next, next + meridians});
      mesh.triangles.push_back({here, next + meridians, here + meridians});
    }
  }
  mesh.velocities.resize(mesh.positions.size());
  return mesh;
}

/// A ball of points of radius 0.1, whose surface in frame 0 is clearly larger.
class SurfaceDrawing : public testing::Test, protected StagedRun {
 protected:
  SurfaceDrawing() {
    options.azimuth = options.elevation = 0;
    options.zoom = 0.6;
    const BodyFrame ball = with_sign_of_x(ball_of_points({}, 0.1, 0.01), "heat");
    write({ball, ball});
    write_surface(path() / "ball", 0, surface_formats[0], globe(0.15));
  }

  const Vec3d outside_the_points{0, 0.13, 0};
};

TEST_F(SurfaceDrawing, ASurfaceIsShownWhereThereIsOne) {
  EXPECT_TRUE(shoot(0).shows_material_at(outside_the_points));
  const Shot without = shoot(1);
  EXPECT_FALSE(without.shows_material_at(outside_the_points));
  EXPECT_TRUE(without.shows_material_at({0, 0, 0.1}));
  options.points = true;
  EXPECT_EQ(shoot(0).picture.rgb, without.picture.rgb);
}

TEST_F(SurfaceDrawing, ItIsSmoothAndCastsAShadow) {
  const render::RecordedRun run(path());
  const render::Stage stage = render::set_stage(run.record(), render::sample_subject(run), options);
  const render::Bodies bodies(run, 0, stage);
  for (int step = 0; step < 12; ++step) {
    const render::Ray ray{{0.01 * step, 0.03, 1}, {0, 0, -1}};
    const render::Surface surface = bodies.nearest(ray, 2).value_or(render::Surface{});
    EXPECT_NEAR(length(ray.at(surface.distance)), 0.15, 0.003) << step;
    // The faces' own normals are off by up to 0.18.
    EXPECT_LT(length(surface.normal - normalized(ray.at(surface.distance))), 0.02) << step;
  }
  EXPECT_TRUE(bodies.blocks({{0.13, 1, 0}, {0, -1, 0}}, 2));
  EXPECT_FALSE(bodies.blocks({{0.16, 1, 0}, {0, -1, 0}}, 2));
}

TEST_F(SurfaceDrawing, ItTakesItsColoursFromTheNearestPoints) {
  options.color = "heat";
  const Shot shot = shoot();
  EXPECT_LT(shot.redness_at({-0.09, 0.1, 0.06}), -50);
  EXPECT_GT(shot.redness_at({0.09, 0.1, 0.06}), 50);
}

TEST(PointValues, FollowTheNearestPoints) {
  std::mt19937 random(1);
  std::uniform_real_distribution<float> unit;
  std::vector<Vec3f> points(2000);
  std::vector<float> values;
  for (Vec3f& point : points) {
    point = {unit(random), unit(random), unit(random)};
    values.push_back(point.x + 2 * point.y + 3 * point.z);
  }
  const render::PointValues field(points, values);
  for (std::size_t index = 0; index < points.size(); ++index)
    ASSERT_NEAR(field.at(points[index] + splat(1e-6F)), values[index], 1e-3) << index;
  EXPECT_NEAR(field.at({0.5, 0.25, 0.75}), 3.25, 0.2);
  EXPECT_NEAR(field.at({9, 9, 9}), 6, 0.7);
  EXPECT_EQ(render::PointValues({points.data(), 1}, {values.data(), 1}).at({9, 9, 9}), values[0]);
}

}  // namespace
}  // namespace pliant::test
