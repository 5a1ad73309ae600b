#pragma once

// Connected groups of material points.

#include "solvers/elastons/state.hpp"
#include "solvers/lists.hpp"

namespace pliant::elastons {

/// Each point's neighbours, by the links that `keeps(index)`.
template <class Keeps>
Lists<std::uint32_t> graph_of(const Body& body, const Keeps& keeps) {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> ends;
  const std::vector<Link>& links = body.matter->links;
  ends.reserve(2 * links.size());
  for (std::size_t k = 0; k < links.size(); ++k) {
    if (!keeps(k)) continue;
    ends.emplace_back(links[k][0], links[k][1]);
    ends.emplace_back(links[k][1], links[k][0]);
  }
  return {body.positions.size(), ends};
}

/// By the links that hold.
inline Lists<std::uint32_t> connectivity(const Body& body, const State& state) {
  return graph_of(body, [&](std::size_t k) { return counts(state.links[k]); });
}

/// Visits all that can be reached from `start` by way of those that `enter(item)` lets in. That must let in
/// each at most once, and is asked of `start` too. Returns them.
template <class Enter>
std::vector<std::uint32_t> flood(const Lists<std::uint32_t>& graph, std::uint32_t start, const Enter& enter) {
  std::vector<std::uint32_t> found;
  if (enter(start)) found.push_back(start);
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const std::uint32_t other : graph[found[next]]) {
      if (enter(other)) found.push_back(other);
    }
  }
  return found;
}

/// The points that have each label.
Lists<std::uint32_t> members_of(const std::vector<std::uint32_t>& labels);

struct Clusters {
  std::vector<std::uint32_t> labels;  ///< per point
  std::vector<std::uint32_t> seeds;   ///< per cluster, its point that is nearest to its centre
};

/// Farthest-point sampling until each point is within its own `cover` of a seed, and then Lloyd relaxation.
/// Distances are measured through the material: the way to a point counts as its farthest from the centre. A
/// point whose cover is zero is left out.
Clusters cluster_points(const std::vector<Vec3d>& places, const std::vector<double>& volumes,
                        const std::vector<double>& covers, const Lists<std::uint32_t>& graph);

}  // namespace pliant::elastons
