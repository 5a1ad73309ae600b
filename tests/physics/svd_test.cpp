#include "physics/svd.hpp"

#include "support/decomposition_checks.hpp"

namespace pliant::test {
namespace {

TEST(Svd, FindsKnownSingularValuesAndGivesTheSignToTheSmallest) {
  Random random(3);
  const Svd<float> result =
      svd(cast<float>(random.rotation() * diagonal(Vec3d{0.5, -3, 2}) * random.rotation()));
  EXPECT_NEAR(result.sigma.x, 3, 1e-5);
  EXPECT_NEAR(result.sigma.y, 2, 1e-5);
  EXPECT_NEAR(result.sigma.z, -0.5, 1e-5);
}

TEST(Polar, RecoversTheRotation) {
  Random random(4);
  for (int i = 0; i < 1000; ++i) {
    const Mat3d turn = random.rotation();
    const Mat3d stretch = full(from_principal(random.rotation(), splat(1.0) + random.vector(0.7)));
    ASSERT_LT(largest_entry(cast<double>(polar(cast<float>(turn * stretch)).rotation) - turn), 1e-5);
  }
}

TEST(SymmetricEigen, RebuildsTheMatrixAtAnyScaleAndWithCloseValues) {
  Random random(5);
  for (int i = 0; i < 100000; ++i) {
    const double scale = std::pow(10.0, random.between(-10, 10));
    Vec3d values = random.vector(1);
    if (i % 3 > 0) values.y = values.x + std::pow(10.0, random.between(-9, 0));
    if (i % 3 > 1) values.z = values.x + std::pow(10.0, random.between(-9, 0));
    const Mat3f a = cast<float>(full(from_principal(random.rotation(), scale * values)));
    const auto eigen = symmetric_eigen(Sym3<float>{a.x.x, a.y.y, a.z.z, a.x.y, a.x.z, a.y.z});
    ASSERT_LT(rotation_error(eigen.axes), 2e-6);
    ASSERT_LT(relative_error(full(from_principal(cast<double>(eigen.axes), cast<double>(eigen.values))), a),
              5e-6);
  }
}

}  // namespace
}  // namespace pliant::test
