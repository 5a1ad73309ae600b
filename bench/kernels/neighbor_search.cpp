// The search for each point's 32 nearest, with the building of its tree. An item is a point.

#include <random>

#include "benchmarks.hpp"
#include "kernels/registry.hpp"
#include "solvers/neighbors/search.hpp"

namespace pliant::bench {
namespace {

/// By brute force: the listed points must be different ones, and as near as any.
bool lists_nearest(const std::vector<Vec4f>& points, std::size_t own, const std::uint32_t* list) {
  const auto distance = [&](std::size_t other) { return length(points[other].xyz - points[own].xyz); };
  std::vector<bool> listed(points.size());
  listed[own] = true;
  float farthest = 0;
  for (int k = 0; k < neighbors::list_size; ++k) {
    if (list[k] >= points.size() || listed[list[k]]) return false;
    listed[list[k]] = true;
    farthest = max(farthest, distance(list[k]));
  }
  for (std::size_t other = 0; other < points.size(); ++other) {
    if (!listed[other] && distance(other) < 0.99999f * farthest) return false;
  }
  return true;
}

void time_neighbor_search(benchmark::State& state, const cpu::Kernels& kernels) {
  constexpr std::size_t count = 100'000, check_stride = 1009;
  constexpr float unlimited_radius = 1e30f;
  std::mt19937 random(1);
  std::uniform_real_distribution<float> place(0, 1);
  std::vector<Vec4f> points(count);
  for (Vec4f& point : points) point = {{place(random), place(random), place(random)}, unlimited_radius};
  cpu::Executor executor(kernels.set);
  neighbors::Search<cpu::Executor> search(executor, count);
  executor.upload(search.points(), points.data());

  const std::uint32_t* lists = search.run(executor).lists.data();
  for (std::size_t i = 0; i < count; i += check_stride)
    require_agreement(lists_nearest(points, i, lists + neighbors::list_size * i), "the neighbour search");
  while (state.KeepRunning()) search.run(executor);
  state.SetItemsProcessed(state.iterations() * std::int64_t(count));
}

}  // namespace

void add_neighbor_search() { add_kernel("neighbor_search", time_neighbor_search); }

}  // namespace pliant::bench
