#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "physics/vector.hpp"
#include "surface/link_graph.hpp"

namespace pliant::surface {

inline constexpr int skin_influences = 4;

/// The particles that a point follows: its fragment's own first, and then the nearest of that one's ring.
/// Only the first weight is sure to be above zero, and they need not add up to one.
struct Influences {
  std::array<std::uint32_t, skin_influences> particles;
  std::array<float, skin_influences> weights;
};

/// Weighs the points of one fragment. A weight falls to zero at about the distance of the nearest particle
/// that is left out, so it changes little where the choice of particles does, or from one fragment to the
/// next.
class SkinWeights {
 public:
  /// `spacing` is the usual length of a link.
  SkinWeights(const LinkGraph& graph, std::span<const Vec3d> centers, std::uint32_t fragment, double spacing);

  Influences at(const Vec3d& point) const;

 private:
  std::span<const Vec3d> centers_;
  std::span<const LinkGraph::Neighbor> ring_;
  std::vector<std::uint32_t> second_ring_;
  std::uint32_t fragment_;
  double spacing_;
};

}  // namespace pliant::surface
