#include "surface/skin_weights.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace pliant::surface {

SkinWeights::SkinWeights(const LinkGraph& graph, std::span<const Vec3d> centers, std::uint32_t fragment,
                         double spacing)
    : centers_(centers),
      ring_(graph.ring(fragment)),
      second_ring_(graph.second_ring(fragment)),
      fragment_(fragment),
      spacing_(spacing) {}

Influences SkinWeights::at(const Vec3d& point) const {
  constexpr int count = skin_influences;
  constexpr float least_own_weight = 1e-4F;
  constexpr double softening = 0.05;  // keeps the weight finite at the particle itself
  const auto squared_distance = [&](std::uint32_t particle) {
    const Vec3d offset = centers_[particle] - point;
    return dot(offset, offset);
  };
  // One more than are used, after the fragment's own.
  std::array<std::pair<double, std::uint32_t>, count + 1> nearest;
  nearest.fill({std::numeric_limits<double>::infinity(), fragment_});
  nearest[0].first = squared_distance(fragment_);
  for (const LinkGraph::Neighbor& neighbor : ring_) {
    std::pair entry(squared_distance(neighbor.fragment), neighbor.fragment);
    for (int k = 1; k <= count; ++k) {
      if (entry < nearest[k]) std::swap(entry, nearest[k]);
    }
  }
  const double closest = sqrt(min(nearest[0].first, nearest[1].first));
  double squared_reach = min(nearest[count].first, square(closest + spacing_));
  for (const std::uint32_t particle : second_ring_)
    squared_reach = min(squared_reach, squared_distance(particle));
  // Among particles that are all about as far, the weights would change so fast as to dent the surface.
  squared_reach = max(squared_reach, square(closest + 0.4 * spacing_));

  Influences influences{};
  for (int k = 0; k < count; ++k) {
    const auto& [squared, particle] = nearest[k];
    influences.particles[k] = particle;
    if (squared >= squared_reach) continue;
    const double ratio = sqrt(squared / squared_reach);
    influences.weights[k] = float((1 - ratio) / (ratio + softening));
  }
  influences.weights[0] = max(influences.weights[0], least_own_weight);
  return influences;
}

}  // namespace pliant::surface
