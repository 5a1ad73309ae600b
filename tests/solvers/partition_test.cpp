// tests/cli/ranks_test.py runs real ranks, whose results cannot show whether the work was shared evenly.

#include "solvers/sharing/partition.hpp"

#include <gtest/gtest.h>

#include <random>

namespace pliant::test {
namespace {

TEST(Partition, GivesEveryRankItsPartOfAnyCloud) {
  std::mt19937 random(7);
  // A sheet one block thick, a rod, and two balls far apart.
  for (const Vec3i& size : {Vec3i{40, 1, 40}, Vec3i{2, 2, 900}, Vec3i{12, 12, 12}}) {
    std::vector<Vec3i> blocks;
    for (int i = 0; i < 20000; ++i) {
      const Vec3i at{int(random() % size.x), int(random() % size.y), int(random() % size.z)};
      blocks.push_back(at - splat(size.y == 12 && i % 3 == 0 ? 50000 : 5));
    }
    for (const std::size_t ranks : {2, 3, 4, 7}) {
      std::vector<mpm::Cut> cuts(ranks);
      mpm::place_cuts(blocks, 0, ranks, cuts);
      std::vector<double> counts(ranks);
      for (const Vec3i& block : blocks) counts.at(mpm::owner_of(cuts, block)) += 1;
      for (const double count : counts) EXPECT_NEAR(count * double(ranks) / 20000, 1, 0.02) << ranks;
    }
  }
}

TEST(Partition, CutsAcrossTheLongestSide) {
  std::vector<Vec3i> blocks;
  blocks.reserve(400);
  for (int i = 0; i < 400; ++i) blocks.push_back({i % 2, i / 2 % 2, i / 4});
  std::vector<mpm::Cut> cuts(4);
  mpm::place_cuts(blocks, 0, 4, cuts);
  for (const Vec3i& block : blocks) EXPECT_EQ(mpm::owner_of(cuts, block), std::uint32_t(block.z / 25));
  EXPECT_EQ(mpm::owners_of(cuts, {0, 0, 24}, {1, 1, 25}), (std::vector<std::uint32_t>{0, 1}));
}

}  // namespace
}  // namespace pliant::test
