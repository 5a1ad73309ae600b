#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solvers/lists.hpp"

namespace pliant::surface {

/// Two fragments, or their places in a frame: the lower first.
using Link = std::array<std::uint32_t, 2>;

/// Which fragments are linked before anything breaks.
class LinkGraph {
 public:
  struct Neighbor {
    std::uint32_t fragment, link;
  };

  LinkGraph(std::size_t fragments, std::span<const Link> links);

  std::span<const Neighbor> ring(std::uint32_t fragment) const { return rings_[fragment]; }

  /// The fragments that are two links away and no nearer.
  std::vector<std::uint32_t> second_ring(std::uint32_t fragment) const;

  std::optional<std::uint32_t> link_between(std::uint32_t a, std::uint32_t b) const;

  /// Adds the fragments on shortest paths between those given, until they are connected among themselves as
  /// far as they are in the whole graph.
  void connect(std::vector<std::uint32_t>& fragments) const;

 private:
  /// The first fragment after `sources` on a shortest path from them to a goal in the same piece.
  std::uint32_t step_towards(std::span<const std::uint32_t> sources, std::uint32_t goal) const;

  Lists<Neighbor> rings_;
  std::vector<int> pieces_;  ///< for each fragment
};

}  // namespace pliant::surface
