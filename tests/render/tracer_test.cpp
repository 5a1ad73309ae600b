#include <gtest/gtest.h>

#include "render/bodies.hpp"
#include "render/staged_run.hpp"

namespace pliant::test {
namespace {

class Tracing : public testing::Test, protected StagedRun {
 protected:
  Tracing() {
    options.azimuth = 0;
    options.elevation = 40;
    options.zoom = 0.45;
  }

  /// The floor's brightness where the light throws the shadow of `center`, over that at the mirrored spot.
  double shadow_ratio() const {
    const Shot shot = shoot();
    const Vec3d light = shot.stage.towards_light;
    const Vec3d shadow = center - (center.y / light.y) * light;
    return shot.brightness_at(shadow) / shot.brightness_at({-shadow.x, 0, shadow.z});
  }

  const Vec3d center{0, 0.25, 0};
  const BodyFrame ball = ball_of_points(center, 0.1, 0.01);
};

TEST_F(Tracing, TheShadowFallsOppositeTheLight) {
  record.colliders = {plane_collider({}, {0, 1, 0})};
  write({ball});
  EXPECT_LT(shadow_ratio(), 0.75);
}

TEST_F(Tracing, ADomainHasAFloorOnlyIfItHasWalls) {
  record.domain = DomainRecord{{-2, 0, -2}, {2, 2, 2}, true};
  write({ball});
  EXPECT_LT(shadow_ratio(), 0.75);
  record.domain->walls = false;
  write({ball});
  EXPECT_NEAR(shadow_ratio(), 1, 0.02);
}

TEST_F(Tracing, TheFloorDarkensNearABodyOnItsLitSideToo) {
  record.colliders = {plane_collider({}, {0, 1, 0})};
  options.elevation = 15;
  write({ball_of_points({0, 0.1, 0}, 0.1, 0.01)});
  const Shot shot = shoot();
  const Vec3d lit_side = normalized(times(shot.stage.towards_light, {1, 0, 1}));
  EXPECT_LT(shot.brightness_at(0.06 * lit_side), shot.brightness_at(0.25 * lit_side) - 4);
}

TEST_F(Tracing, AMovingColliderIsDrawnWhereItIsAndStops) {
  const Vec3d start{-0.2, 0.25, 0}, end{0.2, 0.25, 0};
  record.colliders = {box_collider(start, splat(0.04))};
  record.colliders[0].motion = {.velocity = end - start, .until = 1};
  write({ball, ball, ball});
  const Shot first = shoot(0), second = shoot(1);
  const Vec3d top{0, 0.04, 0};
  EXPECT_GT(first.brightness_at(start + top), second.brightness_at(start + top) + 25);
  EXPECT_GT(second.brightness_at(end + top), first.brightness_at(end + top) + 25);
  EXPECT_EQ(shoot(2).picture.rgb, second.picture.rgb);
}

TEST_F(Tracing, ABallOfPointsIsClosedAndShadedLikeABall) {
  write({ball});
  const render::Bodies bodies(render::RecordedRun(path()), 0, shoot().stage);
  double total_cosine = 0;
  int rays = 0;
  for (int x = -25; x <= 25; ++x) {
    for (int y = -25; y <= 25; ++y, ++rays) {
      // These run along the lattice's rows, where it is easiest to see through.
      const render::Ray ray{center + Vec3d{0.002 * x, 0.002 * y, 1}, {0, 0, -1}};
      const render::Surface surface = bodies.nearest(ray, render::infinity).value_or(render::Surface{});
      const Vec3d offset = ray.at(surface.distance) - center;
      ASSERT_NEAR(length(offset), 0.1, 0.012);
      total_cosine += dot(surface.normal, normalized(offset));
    }
  }
  EXPECT_GT(total_cosine / rays, std::cos(6 * pi / 180));
}

}  // namespace
}  // namespace pliant::test
