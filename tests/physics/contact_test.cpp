#include "physics/contact.hpp"

#include <gtest/gtest.h>

#include "physics/bspline.hpp"
#include "physics/primitive.hpp"
#include "support/materials.hpp"

namespace pliant::test {
namespace {

void expect_near(const Vec3d& a, const Vec3d& b, double tolerance = 1e-12) {
  EXPECT_LT(length(a - b), tolerance) << a.x << ' ' << a.y << ' ' << a.z;
}

Vec3d on_floor(Contact contact, double friction, const Vec3d& velocity, double credit = 0) {
  return contact_velocity(contact, friction, {0, 1, 0}, velocity, credit);
}

TEST(Contact, FollowsCoulomb) {
  expect_near(on_floor(Contact::separate, 0.5, {3, -2, 4}), {2.4, 0, 3.2});
  expect_near(on_floor(Contact::separate, 3, {3, -2, 4}), {0, 0, 0});
  expect_near(on_floor(Contact::separate, 0.5, {3, 2, 4}), {3, 2, 4});
  expect_near(on_floor(Contact::slip, 0.5, {3, 2, 4}), {3, 0, 4});
  expect_near(on_floor(Contact::sticky, 0, {3, 2, 4}), {0, 0, 0});
}

TEST(Contact, KeepsUnspentFrictionForRoughCollidersOnly) {
  double credit = 0;
  contact_velocity(Contact::separate, 3.0, {0, 1, 0}, {3, -2, 4}, credit);
  EXPECT_DOUBLE_EQ(credit, 1);
  expect_near(on_floor(Contact::separate, 3, {3, 2, 4}, credit), {2.4, 2, 3.2});
  expect_near(on_floor(Contact::separate, 0, {3, 2, 4}, credit), {3, 2, 4});
}

TEST(Primitive, HasTheDistancesOfGeometry) {
  const Vec3d half{1, 2, 1};
  EXPECT_DOUBLE_EQ(nearest_surface(PrimitiveKind::box, half, {4, 6, 0}).distance, 5);
  EXPECT_DOUBLE_EQ(nearest_surface(PrimitiveKind::box, half, {0.25, 0, 0}).distance, -0.75);
  EXPECT_DOUBLE_EQ(nearest_surface(PrimitiveKind::cylinder, half, {0, -6, 4}).distance, 5);
  EXPECT_DOUBLE_EQ(nearest_surface(PrimitiveKind::capsule, half, {3, 6, 0}).distance, 4);
  EXPECT_DOUBLE_EQ(nearest_surface(PrimitiveKind::sphere, half, {3, 4, 0}).distance, 4);
}

TEST(Primitive, NormalIsTheGradientOfDistance) {
  Random random(1);
  for (int i = 0; i < 5000; ++i) {
    const auto at = [kind = PrimitiveKind(i % 5)](const Vec3d& p) {
      return nearest_surface(kind, Vec3d{1, 2, 1}, p);
    };
    const Vec3d p = random.vector(3), nudge = 1e-7 * normalized(random.vector(1));
    ASSERT_NEAR((at(p + nudge).distance - at(p - nudge).distance) / 2e-7, 1e7 * dot(at(p).normal, nudge),
                1e-6);
  }
}

TEST(Motion, TurnsAboutItsMovingPivotAndThenStops) {
  const Motion motion{{1, 0, 0}, {0, 0, pi / 4}, {1, 1, 0}, 2};
  const Primitive ball{PrimitiveKind::sphere, {2, 1, 0}};
  expect_near(moved(ball, motion, 2).center, {3, 2, 0});
  expect_near(moved(ball, motion, 9).center, {3, 2, 0});
  expect_near(velocity_at(motion, 2, {3, 2, 0}), {1 - pi / 4, 0, 0});
}

TEST(Spline, ReproducesLinearFieldsWithAConstantSecondMoment) {
  for (int i = 0; i < 16; ++i) {
    const double t = i / 16.0;
    const Vec3d weights = spline_weights(t), arms = Vec3d{0, 1, 2} - splat(0.5 + t);
    EXPECT_NEAR(sum(weights), 1, 1e-15);
    EXPECT_NEAR(dot(weights, arms), 0, 1e-15);
    EXPECT_NEAR(dot(weights, times(arms, arms)), 0.25, 1e-15);
  }
}

}  // namespace
}  // namespace pliant::test
