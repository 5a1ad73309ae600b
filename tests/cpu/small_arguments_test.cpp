#define PLIANT_INSTRUCTION_SET sse2
#include "cpu/small_arguments.hpp"

#include <gtest/gtest.h>

namespace pliant::test {
namespace {

TEST(SmallArguments, AreAccurateToAFloatOnBothSidesOfTheirRange) {
  using Floats = xsimd::batch<float>;
  for (int power = 0; power < 3000; ++power) {
    for (const double sign : {-1, 1}) {
      const auto x = float(sign * 0.9 * std::pow(0.99, power));
      EXPECT_NEAR(log1p(Floats(x)).get(0) / std::log1p(double(x)), 1, 2e-7) << x;
      EXPECT_NEAR(expm1(Floats(x)).get(0) / std::expm1(double(x)), 1, 2e-7) << x;
      const float mixed[Floats::size] = {x, 5};
      // Lanes that hold padding or dead elements differ after a resume, and must not show in the others.
      EXPECT_EQ(log1p(Floats::load_unaligned(mixed)).get(0), log1p(Floats(x)).get(0));
      EXPECT_EQ(expm1(Floats::load_unaligned(mixed)).get(0), expm1(Floats(x)).get(0));
    }
  }
}

}  // namespace
}  // namespace pliant::test
