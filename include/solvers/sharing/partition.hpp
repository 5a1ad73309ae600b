#pragma once

// Which rank owns which blocks: space is cut in two, and each side again, until every rank has a part. A cut
// goes across the longest side of what it divides, and may end within a layer of blocks, so that the parts'
// particles differ by little more than one block's.

#include <algorithm>
#include <tuple>

#include "solvers/mpm/layout.hpp"
#include "solvers/team.hpp"

namespace pliant::mpm {

struct Cut {
  int axis;
  Vec3i pivot;  ///< the first block of the upper side

  PLIANT_INLINE bool is_above(const Vec3i& block) const {
    const Vec3i way = block - pivot;
    const int along = axis == 0 ? way.x : axis == 1 ? way.y : way.z;
    return (along != 0 ? along : way.x != 0 ? way.x : way.y != 0 ? way.y : way.z) < 0;
  }
};

/// There is a cut for each rank. Ranks [low, high) are divided by that of their middle one.
template <class Cuts>
PLIANT_INLINE std::uint32_t owner_of(const Cuts& cuts, const Vec3i& block) {
  std::size_t low = 0, high = cuts.size();
  while (high - low > 1) {
    const std::size_t middle = (low + high) / 2;
    (cuts[middle].is_above(block) ? high : low) = middle;
  }
  return std::uint32_t(low);
}

/// The ranks that own any block from `first` to `last`, each once.
inline std::vector<std::uint32_t> owners_of(const std::vector<Cut>& cuts, const Vec3i& first,
                                            const Vec3i& last) {
  std::vector<std::uint32_t> owners;
  for (int x = first.x; x <= last.x; ++x) {
    for (int y = first.y; y <= last.y; ++y) {
      for (int z = first.z; z <= last.z; ++z) {
        const std::uint32_t owner = owner_of(cuts, {x, y, z});
        if (std::ranges::find(owners, owner) == owners.end()) owners.push_back(owner);
      }
    }
  }
  return owners;
}

/// Gives ranks [low, high) equally many of the samples.
inline void place_cuts(std::span<Vec3i> samples, std::size_t low, std::size_t high, std::vector<Cut>& cuts) {
  if (high - low < 2 || samples.empty()) return;
  Vec3i least = samples.front(), most = least;
  for (const Vec3i& sample : samples) {
    least = min(least, sample);
    most = max(most, sample);
  }
  const Vec3i size = most - least;
  const int axis = size.x >= max(size.y, size.z) ? 0 : size.y >= size.z ? 1 : 2;
  const std::size_t middle = (low + high) / 2, nth = samples.size() * (middle - low) / (high - low);
  std::nth_element(samples.begin(), samples.begin() + std::ptrdiff_t(nth), samples.end(),
                   [axis](const Vec3i& a, const Vec3i& b) {
                     return Cut{axis, b}.is_above(a);
                   });
  const Cut cut = cuts[middle] = {axis, samples[nth]};
  const auto upper =
      std::partition(samples.begin(), samples.end(), [&cut](const Vec3i& at) { return cut.is_above(at); });
  place_cuts({samples.begin(), upper}, low, middle, cuts);
  place_cuts({upper, samples.end()}, middle, high, cuts);
}

/// Cuts that balance the particles of all ranks' bins, which are `total`, with this rank's counting `weight`
/// each. Each rank offers the block of every so many of its particles, and all work the same cuts out from
/// those.
inline std::vector<Cut> balanced_cuts(const Team& team, const std::vector<Bin>& bins, std::size_t total,
                                      double weight = 1) {
  constexpr double samples_per_rank = 4096;
  const double stride = max(double(total) / (samples_per_rank * double(team.size())), 1.0) / weight;
  std::vector<Vec3i> own;
  for (const Bin& bin : bins) own.resize(std::size_t(std::llround(bin.end / stride)), bin.block);
  std::vector<Vec3i> samples = joined(team.deal(ByRank<Vec3i>(team.size(), own)));
  std::vector<Cut> cuts(team.size());
  place_cuts(samples, 0, team.size(), cuts);
  return cuts;
}

/// The order that binning gives to bins. Ranks keep to it, so that every sum has its terms in one order
/// however they are shared out.
inline bool comes_before(const Bin& a, const Bin& b) {
  return std::tie(a.group, a.block.x, a.block.y, a.block.z) <
         std::tie(b.group, b.block.x, b.block.y, b.block.z);
}

}  // namespace pliant::mpm
