#include "surface/cracks/tethers.hpp"

#include <algorithm>
#include <tuple>

#include "geometry/disjoint_sets.hpp"

namespace pliant::surface {
namespace {

/// A piece is a crumb if it has fewer cores than this, and under this share of the body's.
constexpr double largest_crumb = 50, largest_crumb_share = 0.02;

/// For each core, the lowest one that it is joined to in the end.
std::vector<int> final_pieces(const Bonds& bonds) {
  const int cores = int(bonds.core_count());
  DisjointSets sets(cores);
  for (int core = 0; core < cores; ++core) {
    for (const Bonds::Bond& bond : bonds.of(core)) {
      if (bond.breaks_at == never && core < bond.other) sets.join(core, bond.other);
    }
  }
  std::vector<int> pieces(cores);
  for (int core = 0; core < cores; ++core) pieces[core] = sets.find(core);
  return pieces;
}

int first_break(const Bonds& bonds, int core) {
  int first = never;
  for (const Bonds::Bond& bond : bonds.of(core)) first = min(first, bond.breaks_at);
  return first;
}

std::vector<bool> find_whole_cores(const Bonds& bonds, const std::vector<int>& pieces) {
  std::vector<int> sizes(pieces.size());
  for (const int piece : pieces) ++sizes[piece];
  const double least = min(largest_crumb, largest_crumb_share * double(pieces.size()));
  std::vector<bool> is_whole(pieces.size());
  for (int core = 0; core < std::ssize(pieces); ++core)
    is_whole[core] = sizes[pieces[core]] >= least && first_break(bonds, core) == never;
  return is_whole;
}

/// The tethered cores within `layers` bonds of a crack that has held cores on both its sides.
std::vector<bool> find_bands(const std::vector<Tether>& tethers, const Bonds& bonds, int layers) {
  std::vector<bool> is_held(bonds.core_count()), is_in_band(bonds.core_count());
  for (const Tether& tether : tethers) is_held[tether.core] = is_held[tether.anchor] = true;
  for (int layer = 0; layer <= layers; ++layer) {
    const std::vector<bool> was_in_band = is_in_band;
    for (const Tether& tether : tethers) {
      for (const auto& [other, breaks_at] : bonds.of(tether.core)) {
        if (was_in_band[other] || (is_held[other] && breaks_at != never)) is_in_band[tether.core] = true;
      }
    }
  }
  return is_in_band;
}

}  // namespace

std::vector<Tether> tether_torn_cores(const Bonds& bonds, const std::vector<Vec3d>& rest, int layers) {
  const std::vector<int> pieces = final_pieces(bonds);
  std::vector<bool> is_held = find_whole_cores(bonds, pieces);
  std::vector<int> holding_pieces = pieces, held_from(pieces.size(), never);
  std::vector<Tether> tethers;
  for (int layer = 0; layer < layers; ++layer) {
    const std::size_t first = tethers.size();
    for (int core = 0; core < std::ssize(is_held); ++core) {
      if (is_held[core] || bonds.of(core).empty()) continue;
      const auto looseness = [&](const Bonds::Bond& bond) {
        return std::tuple(!is_held[bond.other], -bond.breaks_at, length(rest[bond.other] - rest[core]));
      };
      const int anchor = std::ranges::min(bonds.of(core), {}, looseness).other;
      const int from = min(first_break(bonds, core), held_from[anchor]);
      if (is_held[anchor] && from < min(bonds.gone_at(core), bonds.gone_at(anchor)))
        tethers.push_back({core, anchor, from, holding_pieces[anchor] != pieces[core]});
    }
    for (const Tether& tether : std::span(tethers).subspan(first)) {
      is_held[tether.core] = true;
      held_from[tether.core] = tether.from;
      holding_pieces[tether.core] = holding_pieces[tether.anchor];
    }
  }
  return tethers;
}

bool free_true_debris(std::vector<Tether>& tethers, const Bonds& bonds, int layers) {
  const std::vector<bool> is_in_band = find_bands(tethers, bonds, layers);
  std::vector<bool> is_free(bonds.core_count());
  for (const Tether& tether : tethers)
    is_free[tether.core] = is_free[tether.anchor] || (tether.adopts && !is_in_band[tether.core]);
  return std::erase_if(tethers, [&](const Tether& tether) { return is_free[tether.core]; }) > 0;
}

void apply_tethers(const std::vector<Tether>& tethers, int frame, const std::vector<Vec3d>& rest,
                   std::vector<Pose>& poses) {
  for (const auto& [core, anchor, from, adopts] : tethers) {
    if (frame < from) continue;
    poses[core] = poses[anchor];
    poses[core].point = poses[anchor].carry(poses[anchor].point, rest[core] - rest[anchor]);
  }
}

}  // namespace pliant::surface
