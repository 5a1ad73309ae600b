#include "elastons/clusters.hpp"

#include <queue>

namespace pliant::elastons {
namespace {

constexpr int lloyd_iterations = 4;

class Claims {
 public:
  Claims(const std::vector<Vec3d>& places, const Lists<std::uint32_t>& graph)
      : labels(places.size(), none), distances(places.size(), unlimited), places_(places), graph_(graph) {}

  /// A seed is always its own cluster's.
  void plant(std::uint32_t seed, std::uint32_t label) { offer(seed, label, -1); }

  /// Lets each cluster take the points that it is nearer to than their owner.
  void grow(const std::vector<Vec3d>& centers) {
    while (!front_.empty()) {
      const auto [distance, point] = front_.top();
      front_.pop();
      if (distance > distances[point]) continue;
      for (const std::uint32_t other : graph_[point]) {
        if (distances[other] > distance)
          offer(other, labels[point], max(distance, length(places_[other] - centers[labels[point]])));
      }
    }
  }

  std::vector<std::uint32_t> labels;
  std::vector<double> distances;

 private:
  using Entry = std::pair<double, std::uint32_t>;

  void offer(std::uint32_t point, std::uint32_t label, double distance) {
    if (!(distance < distances[point])) return;
    distances[point] = distance;
    labels[point] = label;
    front_.emplace(distance, point);
  }

  const std::vector<Vec3d>& places_;
  const Lists<std::uint32_t>& graph_;
  std::priority_queue<Entry, std::vector<Entry>, std::greater<>> front_;
};

Clusters farthest_points(const std::vector<Vec3d>& places, const std::vector<double>& covers,
                         const Lists<std::uint32_t>& graph) {
  Claims claims(places, graph);
  const auto want = [&](std::uint32_t p) { return min(claims.distances[p] / covers[p], unlimited); };
  std::priority_queue<std::pair<double, std::uint32_t>> farthest;
  for (std::uint32_t p = 0; p < places.size(); ++p) {
    if (covers[p] > 0) farthest.emplace(want(p), p);
  }
  std::vector<std::uint32_t> seeds;
  std::vector<Vec3d> centers;
  while (!farthest.empty()) {
    const auto [listed, point] = farthest.top();
    farthest.pop();
    if (want(point) <= 1) continue;
    if (want(point) < listed) {
      farthest.emplace(want(point), point);
      continue;
    }
    claims.plant(point, std::uint32_t(seeds.size()));
    seeds.push_back(point);
    centers.push_back(places[point]);
    claims.grow(centers);
  }
  return {std::move(claims.labels), std::move(seeds)};
}

}  // namespace

Lists<std::uint32_t> members_of(const std::vector<std::uint32_t>& labels) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> entries;
  std::uint32_t count = 0;
  for (std::uint32_t p = 0; p < labels.size(); ++p) {
    if (labels[p] == none) continue;
    entries.emplace_back(labels[p], p);
    count = max(count, labels[p] + 1);
  }
  return {count, entries};
}

Clusters cluster_points(const std::vector<Vec3d>& places, const std::vector<double>& volumes,
                        const std::vector<double>& covers, const Lists<std::uint32_t>& graph) {
  Clusters clusters = farthest_points(places, covers, graph);
  for (int iteration = 0; iteration < lloyd_iterations; ++iteration) {
    const Lists<std::uint32_t> members = members_of(clusters.labels);
    std::vector<std::pair<std::uint32_t, Vec3d>> moved;
    for (std::size_t c = 0; c < clusters.seeds.size(); ++c) {
      Vec3d moment{};
      double volume = 0;
      for (const std::uint32_t p : members[c]) {
        moment = moment + volumes[p] * places[p];
        volume += volumes[p];
      }
      const Vec3d center = (1 / volume) * moment;
      // Two points alone are equally far from their middle, and the first must win whatever the rounding.
      const auto distance = [&](std::uint32_t p) {
        return length(places[p] - center) * (p == members[c].front() ? 0.99 : 1);
      };
      moved.emplace_back(std::ranges::min(members[c], {}, distance), center);
    }
    // In the order of the points, which keeps neighbours together in memory.
    std::ranges::sort(moved, {}, &std::pair<std::uint32_t, Vec3d>::first);
    Claims claims(places, graph);
    std::vector<Vec3d> centers;
    for (const auto& [seed, center] : moved) {
      clusters.seeds[centers.size()] = seed;
      claims.plant(seed, std::uint32_t(centers.size()));
      centers.push_back(center);
    }
    claims.grow(centers);
    clusters.labels = std::move(claims.labels);
  }
  return clusters;
}

}  // namespace pliant::elastons
