#include <gtest/gtest.h>

#include "io/sample_surfaces.hpp"
#include "render/scenery.hpp"
#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

class MeshDrawing : public testing::Test, protected StagedRun {
 protected:
  /// What a ray meets, by way of the output folder.
  render::Surface surface_on(const render::Ray& ray, double time = 0) const {
    const render::RecordedRun run(path());
    const render::Stage stage = render::set_stage(run.record(), render::sample_subject(run), options);
    return render::Scenery(stage, time).nearest(ray).value_or(render::Surface{});
  }

  const Vec3d center{0, 0.1, 0};
  const BodyFrame ball = ball_of_points(center, 0.1, 0.01);
};

TEST_F(MeshDrawing, AMeshHasItsDeformationAndPoseAndTwoSides) {
  MeshSurface sheet = square_sheet(1, {0, 0.4F, 0.2F});
  sheet.fps = 2;
  record.colliders = {mesh_collider({5, 0, 0}, sheet)};
  record.colliders[0].motion = {
      .pivot = {5, 0, 0}, .until = 3, .keyframes = {{2}, {3, {0, 1, 0}, {pi, 0, 0}}}};
  write({{}});
  for (const auto& [time, height] :
       {std::pair(0.0, 0.0), {0.125, 0.1}, {0.75, 0.3}, {2.0, 0.2}, {9.0, 0.8}}) {
    for (const double side : {1.0, -1.0}) {
      const render::Surface surface = surface_on({{5.5, 3 * side, 0.1}, {0, -side, 0}}, time);
      EXPECT_NEAR(surface.distance, 3 - side * height, 1e-6) << time;
      EXPECT_NEAR(surface.normal.y, side, 1e-6) << time;
    }
  }
}

TEST_F(MeshDrawing, ACanIsRoundWithASharpRim) {
  record.colliders = {mesh_collider({}, lathed({{1, -1}, {1, 1}, {0, 1}}, 16))};
  write({{}});
  for (const double angle : {0.03, 0.1, 0.3, 2.0}) {
    const Vec3d outward{std::cos(angle), 0, std::sin(angle)};
    const render::Surface wall = surface_on({3.0 * outward + Vec3d{0, 0.99, 0}, -outward});
    EXPECT_LT(length(wall.normal - outward), 0.005) << angle;
    EXPECT_NEAR(surface_on({0.95 * outward + Vec3d{0, 3, 0}, {0, -1, 0}}).normal.y, 1, 1e-6) << angle;
  }
}

TEST_F(MeshDrawing, LightFallsThroughTheHoleOfARing) {
  options = {.width = 240, .height = 160, .azimuth = 0, .elevation = 50, .zoom = 0.6};
  const Vec3d middle{0, 0.3, 0};
  record.colliders = {plane_collider({}, {0, 1, 0}),
                      mesh_collider(middle, lathed({{0.1F, 0}, {0.2F, 0}}, 24))};
  write({{}});
  const Shot shot = shoot();
  const Vec3d light = shot.stage.towards_light;
  const Vec3d under_hole = middle - (middle.y / light.y) * light;
  EXPECT_LT(shot.brightness_at(under_hole + Vec3d{0, 0, 0.15}), 0.8 * shot.brightness_at(under_hole));
}

TEST_F(MeshDrawing, NoContainerHidesTheMaterial) {
  const auto shell = [](const Vec3d& point) { return abs(length(point) - 0.14) - 0.01; };
  const ColliderRecord containers[]{
      mesh_collider(center, lathed({{0, -0.1F}, {0.11F, -0.1F}, {0.14F, 0.15F}}, 24)),
      mesh_collider(center, lathed({{0, -0.1F}, {0.17F, -0.1F}, {0.17F, 0.12F}, {0, 0.12F}}, 4)),
      level_set_collider(center, splat(0.15), 0.008, shell)};
  for (const ColliderRecord& container : containers) {
    record.colliders = {container};
    write({ball});
    const Shot shot = shoot();
    EXPECT_EQ(shot.stage.props[0].finish, render::Finish::glass);
    EXPECT_TRUE(shot.shows_material_at(center));
    const Vec3d beside = 0.115 * shot.stage.camera.axes.x;
    EXPECT_GT(shot.brightness_at(center + beside), shot.brightness_at(center + 2.0 * beside) + 10);
  }
}

TEST_F(MeshDrawing, ATrayStaysOpaqueUnderMaterialThatHasSunkIntoIt) {
  record.colliders = {mesh_collider({}, lathed({{0, 0}, {0.15F, 0}, {0.3F, 0.03F}}, 24))};
  BodyFrame film;
  for (int point = 0; point < 100; ++point) add_point(film, {0.01 * (point % 10), -0.002, 0.001 * point});
  write({ball, film});
  EXPECT_EQ(shoot().stage.props[0].finish, render::Finish::solid);
}

TEST_F(MeshDrawing, ALevelSetWithNoSurfaceDrawsNothing) {
  record.colliders = {level_set_collider(center, splat(0.15), 0.05, [](const Vec3d&) { return 1.0; })};
  write({ball});
  const Shot shot = shoot();
  EXPECT_EQ(shot.stage.props[0].finish, render::Finish::solid);
  EXPECT_TRUE(shot.shows_material_at(center));
}

}  // namespace
}  // namespace pliant::test
