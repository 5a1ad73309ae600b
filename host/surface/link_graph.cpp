#include "surface/link_graph.hpp"

#include <algorithm>
#include <set>

#include "geometry/disjoint_sets.hpp"

namespace pliant::surface {

LinkGraph::LinkGraph(std::size_t fragments, std::span<const Link> links)
    : rings_(fragments,
             [&](const auto& add) {
               for (std::uint32_t link = 0; link < links.size(); ++link) {
                 add(links[link][0], Neighbor{links[link][1], link});
                 add(links[link][1], Neighbor{links[link][0], link});
               }
             }),
      pieces_(fragments) {
  DisjointSets sets(fragments);
  for (const auto& [a, b] : links) sets.join(int(a), int(b));
  for (std::size_t fragment = 0; fragment < fragments; ++fragment)
    pieces_[fragment] = sets.find(int(fragment));
}

std::vector<std::uint32_t> LinkGraph::second_ring(std::uint32_t fragment) const {
  std::vector<std::uint32_t> found;
  for (const Neighbor& near : ring(fragment)) {
    for (const Neighbor& far : ring(near.fragment)) found.push_back(far.fragment);
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  std::erase_if(found,
                [&](std::uint32_t other) { return other == fragment || link_between(fragment, other); });
  return found;
}

std::optional<std::uint32_t> LinkGraph::link_between(std::uint32_t a, std::uint32_t b) const {
  for (const Neighbor& neighbor : ring(a)) {
    if (neighbor.fragment == b) return neighbor.link;
  }
  return std::nullopt;
}

void LinkGraph::connect(std::vector<std::uint32_t>& fragments) const {
  // The first `joined` are as connected as they can be.
  for (std::size_t joined = 1; joined < fragments.size(); ++joined) {
    const std::span before = std::span(fragments).first(joined), after = std::span(fragments).subspan(joined);
    const auto linked = std::ranges::find_first_of(
        after, before, [this](std::uint32_t a, std::uint32_t b) { return link_between(a, b).has_value(); });
    if (linked != after.end()) {
      std::swap(after.front(), *linked);
    } else if (std::ranges::count(before, pieces_[after.front()], [this](auto one) { return pieces_[one]; }) >
               0) {
      const std::uint32_t step = step_towards(before, after.front());
      fragments.insert(fragments.begin() + std::ptrdiff_t(joined), step);
    }
  }
}

std::uint32_t LinkGraph::step_towards(std::span<const std::uint32_t> sources, std::uint32_t goal) const {
  std::vector<std::uint32_t> queue{goal};
  std::set<std::uint32_t> seen{goal};
  for (std::size_t next = 0;; ++next) {
    const std::uint32_t here = queue.at(next);
    for (const Neighbor& neighbor : ring(here)) {
      if (std::ranges::count(sources, neighbor.fragment) > 0) return here;
      if (seen.insert(neighbor.fragment).second) queue.push_back(neighbor.fragment);
    }
  }
}

}  // namespace pliant::surface
