#include "io/polylines.hpp"

#include <gtest/gtest.h>

#include "io/sample_forms.hpp"

namespace pliant::test {
namespace {

TEST(Polylines, FollowStrandsAndLoops) {
  EXPECT_EQ(polylines_of(strand_and_loop()), (std::vector<Polyline>{{0, 1, 2}, {3, 4, 5, 6, 3}}));
  EXPECT_TRUE(polylines_of({}).empty());
}

TEST(Polylines, KeepLonePointsAndACutLoopInOnePiece) {
  EXPECT_EQ(polylines_of(without_points(strand_and_loop(), {1, 4})),
            (std::vector<Polyline>{{0}, {1}, {2, 4, 3}}));
}

TEST(Polylines, TakeEachEdgeOfABranchingGraphOnce) {
  BodyFrame frame = strand_and_loop();
  frame.edges = {{0, 1}, {0, 2}, {0, 3}, {1, 2}, {3, 4}, {3, 5}, {3, 6}, {4, 5}};
  decltype(frame.edges) walked;
  for (const Polyline& line : polylines_of(frame)) {
    for (std::size_t end = 1; end < line.size(); ++end)
      walked.push_back({std::min(line[end - 1], line[end]), std::max(line[end - 1], line[end])});
  }
  std::ranges::sort(walked);
  EXPECT_EQ(walked, frame.edges);
}

}  // namespace
}  // namespace pliant::test
