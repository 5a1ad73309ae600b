#pragma once

// What every executor's neighbour search, sums and conjugate gradients must do.

#include <map>

#include "solvers/embedding/global_embedding.hpp"
#include "solvers/neighbors/search.hpp"
#include "support/executor_contract.hpp"
#include "support/pieces.hpp"

namespace pliant::contract {

/// Coordinates are multiples of 1/64 and at most 16 apart, so squared distances are exact and many are equal.
inline std::map<std::string, std::vector<Vec4f>> exact_clouds(std::size_t count) {
  std::mt19937 random(7);
  const auto below = [&random](unsigned steps) { return float(random() % steps) / 64; };
  const auto within = [&](unsigned steps) { return Vec3f{below(steps), below(steps), below(steps)}; };
  std::map<std::string, std::vector<Vec4f>> clouds;
  for (std::size_t i = 0; i < count; ++i) {
    clouds["uniform"].push_back({within(1024), 1e4f});
    clouds["clustered"].push_back({splat(float(i % 3 * 5)) + within(i % 16 == 0 ? 384 : 8 << i % 3), 1e4f});
    clouds["coplanar"].push_back({{below(512), 3, below(512)}, 1e4f});
    clouds["collinear"].push_back({{1000 + below(1024), -1, 0}, 1e4f});
    clouds["duplicated"].push_back({i % 8 == 0 ? splat(1.0f) : 32.0f * within(5), i % 5 == 0 ? 0 : 1e4f});
    clouds["own radii, some absent"].push_back({within(256), i % 7 == 0 ? -1 : square(below(96))});
  }
  return clouds;
}

/// Each other point within the radius, as its squared distance and its index, nearest first.
inline std::vector<std::pair<double, std::uint32_t>> by_brute_force(const std::vector<Vec4f>& points,
                                                                    std::size_t i) {
  std::vector<std::pair<double, std::uint32_t>> all;
  for (std::uint32_t j = 0; j < points.size(); ++j) {
    const Vec3d offset = cast<double>(points[j].xyz) - cast<double>(points[i].xyz);
    if (j != i && points[j].w >= 0 && dot(offset, offset) <= points[i].w)
      all.emplace_back(dot(offset, offset), j);
  }
  const auto end = all.begin() + std::ptrdiff_t(std::min<std::size_t>(all.size(), neighbors::list_size));
  std::partial_sort(all.begin(), end, all.end());
  all.erase(end, all.end());
  return all;
}

template <class Executor>
void expect_nearest(Executor& executor, const std::vector<Vec4f>& points) {
  neighbors::Search<Executor> search(executor, points.size());
  executor.upload(search.points(), points.data());
  const neighbors::Query<Executor> found = search.run(executor);
  const std::vector<std::uint32_t> lists = to_host(executor, found.lists);
  const std::vector<float> cutoffs = to_host(executor, found.cutoffs);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const auto nearest = by_brute_force(points, i);
    std::vector<std::uint32_t> expected(neighbors::list_size, neighbors::none);
    for (std::size_t k = 0; k < nearest.size(); ++k) expected[k] = nearest[k].second;
    std::vector<std::uint32_t> list(&lists[neighbors::list_size * i],
                                    &lists[neighbors::list_size * i] + neighbors::list_size);
    std::sort(list.begin(), list.begin() + std::ptrdiff_t(nearest.size()));
    std::sort(expected.begin(), expected.end());
    ASSERT_EQ(list, expected) << "point " << i;
    ASSERT_FLOAT_EQ(cutoffs[i], nearest.size() == neighbors::list_size ? float(nearest.back().first)
                                                                       : std::max(points[i].w, 0.0f))
        << "point " << i;
  }
}

/// `most` points must need more than one level of boxes.
template <class Executor>
void check_neighbor_search(Executor& executor, std::size_t most) {
  for (const std::size_t count : {std::size_t(1), std::size_t(32), std::size_t(33), std::size_t(50), most}) {
    for (const auto& [name, points] : exact_clouds(count)) {
      SCOPED_TRACE(name + ", " + std::to_string(count));
      expect_nearest(executor, points);
    }
  }
  // Distances that round, over six orders of magnitude.
  std::mt19937 random(3);
  std::normal_distribution<float> normal;
  std::vector<Vec4f> points(most / 2);
  for (Vec4f& point : points)
    point = {std::exp(2 * normal(random)) * Vec3f{normal(random), normal(random), normal(random)}, 1e30f};
  expect_nearest(executor, points);
}

template <class Executor>
void check_sum(Executor& executor) {
  for (const std::size_t count : {0, 1, 33, 1024, 1025, 70001, 1050000}) {
    const std::vector<int> whole = random_values<int>(count, -3, 9);
    auto terms = to_device(executor, std::vector<float>(whole.begin(), whole.end()));
    BufferOf<Executor, float> total;
    total.reset(1);
    executor.sum(terms.span(), total.span());
    EXPECT_EQ(to_host(executor, total.span())[0], float(std::accumulate(whole.begin(), whole.end(), 0)))
        << count;
  }
}

template <class Executor>
void pose_system(Executor& executor, const cg::View<Executor>& system, SpanOf<Executor, Vec4f> right_sides,
                 float factor) {
  executor.for_each(right_sides.size(), [=] PLIANT_LAMBDA(std::size_t row) {
    system.pose(OneLane{row}, factor * right_sides[row].xyz, right_sides[row].w);
  });
}

template <class Executor>
void check_conjugate_gradients(Executor& executor) {
  const Pieces pieces;
  auto starts = to_device(executor, pieces.starts), other = to_device(executor, pieces.other);
  auto weight = to_device(executor, pieces.weight), columns = to_device(executor, pieces.columns);
  auto right_sides = to_device(executor, pieces.right_sides);
  const embedding::EmbeddingProduct<Executor> product{{starts.span(), other.span(), weight.span(), {}},
                                                      {columns.span()}};
  cg::Solver<Executor> solver(executor, Pieces::rows, 1e-6);

  // Returns the largest error over the largest unknown.
  const auto solve = [&](float factor, cg::Start start) {
    pose_system(executor, solver.view(), right_sides.span(), factor);
    EXPECT_TRUE(solver.solve(executor, product, start));
    const std::vector<float> values = to_host(executor, solver.view().columns.values);
    double error = 0, size = 0;
    for (std::size_t k = 0; k < 3 * Pieces::rows; ++k) {
      const double expected = pieces.solution[k / 3][int(k % 3)];
      const double difference = values[solver.view().columns.index(k / 3, int(k % 3))] - factor * expected;
      error = std::abs(difference) <= error ? error : std::abs(difference);
      size = std::max(size, std::abs(expected));
    }
    return error / size;
  };
  const double error = solve(1, cg::Start::from_zero);
  ::testing::Test::RecordProperty("error", ::testing::PrintToString(error));
  EXPECT_LT(error, 1e-4);
  const int cold = solver.iterations();
  EXPECT_LT(solve(-2, cg::Start::from_last_solution), 1e-4);
  EXPECT_LT(solver.iterations(), cold / 3);
  EXPECT_EQ(solve(0, cg::Start::from_last_solution), 0);
  EXPECT_EQ(solver.iterations(), 0);
  // Right sides whose squares are denormal, or soon will be.
  for (const float factor : {1e-17f, 1e-19f, 1e-21f, 1e-23f})
    EXPECT_LT(solve(factor, cg::Start::from_zero), 1e-16);
}

}  // namespace pliant::contract
