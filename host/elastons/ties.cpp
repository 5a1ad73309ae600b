#include "elastons/basis.hpp"
#include "elastons/parts.hpp"
#include "elastons/sampling.hpp"
#include "geometry/disjoint_sets.hpp"

namespace pliant::elastons {
namespace {

/// In the distances between samples.
constexpr double usual_support = 1.3;

/// `free` may have another grip. The spring stands in for the material between it and the point's face, which
/// keeps the clamp on that face.
Tie grip_tie(const Body& body, const State& state, const Topology& topology, std::uint32_t free,
             std::uint32_t held) {
  const Vec3d link = state.rest[held] - state.rest[free], way = (1 / (length(link) + 1e-300)) * link;
  const Mat3d& spread = state.spreads[free];
  const double half = max(reach_along(spread, way), smallest(extents_of(spread)) / 2);
  // In a thin point that lies across the link, a spring as stiff as its thickness would only slow the solve.
  const double span = max(2 * half, body.matter->resolution.point_spacing / 2);
  return {state.rest[free] + half * (1 - 1 / grip_stiffness) * way,
          (identity<double>() - outer(way, way)) * cholesky(spread),
          grip_stiffness * body.volumes[free] / square(span),
          state.elastons[free],
          none,
          topology.supports[state.elastons[held]].front()};
}

struct Overlap {
  double volume;
  std::uint32_t elaston, first, second;
};

/// In each free elaston, between its strongest node and each other.
std::vector<Overlap> overlaps(const State& state, const Topology& topology) {
  std::vector<Overlap> all;
  std::vector<Weight> weights;
  for (std::uint32_t e = 0; e < topology.elastons.size(); ++e) {
    if (topology.elastons[e].holder >= 0) continue;
    const std::span<const std::uint32_t> nodes = topology.supports[e];
    std::vector<double> shares(nodes.size());
    for (const std::uint32_t p : topology.members[e]) {
      find_weights(state, topology, e, state.rest[p], weights);
      for (std::size_t k = 0; k < nodes.size(); ++k) shares[k] += weights[k].value;
    }
    const std::size_t best = std::ranges::max_element(shares) - shares.begin();
    const double scale = topology.elastons[e].volume / square(double(topology.members[e].size()));
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      if (k != best) all.push_back({scale * shares[best] * shares[k], e, nodes[best], nodes[k]});
    }
  }
  return all;
}

Tie seam(const Body& body, const State& state, const Topology& topology, const Overlap& overlap) {
  const Elaston& elaston = topology.elastons[overlap.elaston];
  const Node &first = topology.nodes[overlap.first], &second = topology.nodes[overlap.second];
  const double spacing = (state.radii[first.sample] + state.radii[second.sample]) / (2 * usual_support);
  const double thickness = min(smallest(extents_of(elaston.axes * transpose(elaston.axes))),
                               body.matter->resolution.point_spacing);
  return {elaston.center,
          diagonal(splat(spacing / std::sqrt(12.0))),
          seam_stiffness * min(first.volume, second.volume) * square(thickness / square(spacing)) / 12,
          none,
          overlap.first,
          overlap.second};
}

}  // namespace

std::vector<Tie> find_ties(const Body& body, const State& state, const Topology& topology) {
  std::vector<Tie> ties;
  for (std::size_t k = 0; k < state.links.size(); ++k) {
    const auto [a, b] = body.matter->links[k];
    if (!counts(state.links[k]) || state.holders[a] == state.holders[b]) continue;
    ties.push_back(state.holders[a] < 0 ? grip_tie(body, state, topology, a, b)
                                        : grip_tie(body, state, topology, b, a));
  }
  // Seams form a tree of the greatest overlaps, so there is only one for each node.
  std::vector<Overlap> all = overlaps(state, topology);
  std::ranges::stable_sort(all, std::greater<>(), &Overlap::volume);
  DisjointSets sewn(topology.nodes.size());
  for (const Overlap& overlap : all) {
    if (sewn.find(int(overlap.first)) == sewn.find(int(overlap.second))) continue;
    sewn.join(int(overlap.first), int(overlap.second));
    ties.push_back(seam(body, state, topology, overlap));
  }
  return ties;
}

}  // namespace pliant::elastons
