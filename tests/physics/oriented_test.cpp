// The pointwise maths of oriented particles.

#include "physics/ellipsoid.hpp"
#include "physics/optimal_stretch.hpp"
#include "physics/point_contact.hpp"
#include "physics/quaternion.hpp"
#include "support/decomposition_checks.hpp"

namespace pliant::test {
namespace {

TEST(OptimalStretch, SolvesEquation7) {
  Random random(11);
  double worst = 0;
  for (int i = 0; i < 20000; ++i) {
    // Lumps, plates and rods, some of them turned inside out.
    const Vec3d moments{1, std::pow(10.0, random.between(-3, 0)), std::pow(10.0, random.between(-3, 0))};
    const Mat3d exact =
        full(from_principal(random.rotation(), std::pow(10.0, random.between(-3, 3)) * moments));
    const Vec3d stretches = splat(1.0) + random.vector(i % 2 == 0 ? 0.01 : 1.5);
    // The solver counts any shorter stretch as this one.
    if (smallest(abs(stretches)) < 0.1) continue;
    const Mat3d map = random.rotation() * diagonal(stretches) * random.rotation();
    const Sym3<float> a_qq = symmetric_product(cast<float>(exact), identity<float>());
    const Sym3<float> s_pq = polar(cast<float>(map * exact)).stretch;
    const Mat3d a = cast<double>(full(a_qq)), right = 2.0 * cast<double>(full(s_pq));
    const Mat3d s = identity<double>() + cast<double>(full(optimal_strain(a_qq, s_pq)));
    worst = std::max(worst, largest_entry(a * s + s * a - right) / largest_entry(right));
  }
  RecordProperty("residual", std::to_string(1e6 * worst) + "e-6");
  EXPECT_LT(worst, 1e-5);
}

TEST(OptimalStretch, IsTheStretchItselfAlongTheGroupsAxes) {
  const Sym3<float> strain = optimal_strain(Sym3<float>{4, 2, 1, 0, 0, 0}, Sym3<float>{6, 1, 1, 0, 0, 0});
  EXPECT_LT(largest_entry(cast<double>(full(strain)) - diagonal(Vec3d{0.5, -0.5, 0})), 1e-6);
}

TEST(Quaternion, AgreesWithRodriguesAtAnyAngle) {
  Random random(12);
  for (int i = 0; i < 2000; ++i) {
    const Vec3d axis = normalized(random.vector(1)), more = random.vector(2);
    const double angle = i % 4 == 0 ? pi : random.between(0, pi);
    const Mat3d turn = rotation_matrix(angle * axis);
    const Quaternion<double> q = quaternion_of(turn);
    ASSERT_NEAR(std::abs(q.scalar), std::cos(angle / 2), 1e-12);
    ASSERT_LT(largest_entry(matrix_of(q) - turn), 1e-12);
    ASSERT_LT(largest_entry(matrix_of(q * q) - turn * turn), 1e-12);
    const Mat3d further = rotation_matrix(2 * std::atan(length(more) / 2) * normalized(more));
    ASSERT_LT(largest_entry(matrix_of(normalized(turned_by(more, q))) - further * turn), 1e-12);
  }
}

TEST(Ellipsoid, FindsTheNormalAtWhichTwoWerePutTogether) {
  Random random(13);
  const auto form = [&random] {
    const Vec3d radii = splat(1.0) + random.vector(0.4);
    return full(from_principal(random.rotation(), times(radii, radii)));
  };
  for (int i = 0; i < 2000; ++i) {
    const Mat3d first = form(), second = form();
    const Vec3d normal = normalized(random.vector(1)), tip = farthest_point(first, normal);
    ASSERT_NEAR(dot(tip, damped_inverse(first, 0) * tip), 1, 1e-12);
    ASSERT_LT(length(separating_direction(first, second, tip + farthest_point(second, normal)) - normal),
              0.01);
  }
}

TEST(PointContact, ABallSlidesOrRollsAsCoulombSays) {
  const Vec3d up{0, 1, 0}, landing{7, -1, 0};
  const Mat3d ball = mobility(1.0, 2.5, -up);
  const auto impulse = [&](Contact contact, double friction, const Vec3d& velocity) {
    return contact_impulse(contact, friction, ball, up, velocity);
  };
  // Rolling takes two sevenths of the speed.
  EXPECT_LT(length(impulse(Contact::separate, 3, landing) - Vec3d{-2, 1, 0}), 1e-12);
  EXPECT_LT(length(impulse(Contact::separate, 0.5, landing) - Vec3d{-0.5, 1, 0}), 1e-12);
  EXPECT_EQ(length(impulse(Contact::separate, 0.5, -landing)), 0);
  EXPECT_LT(length(impulse(Contact::slip, 0.5, -landing) + up), 1e-12);
  EXPECT_LT(length(impulse(Contact::sticky, 0, -landing) - Vec3d{2, -1, 0}), 1e-12);
}

}  // namespace
}  // namespace pliant::test
