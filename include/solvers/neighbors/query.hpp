#pragma once

// What a back end's neighbour kernel works on. It provides find_nearest(executor, query).
//
// Points are sorted by their cell on a fine grid, in Morton order. A table of cells would suit one density
// only, so each run of `fan_out` sorted points gets a box instead, each run of boxes another, and so on up to
// one node. A node is as wide as a warp or a SIMD register, and is tested at once.

#include "solvers/lanes.hpp"

namespace pliant::neighbors {

inline constexpr int list_size = 32;
inline constexpr std::uint32_t none = 0xffffffffU;

/// A box's distance may round above that of a point in it.
inline constexpr float box_slack = 1.00001f;

template <class Executor>
struct Query {
  static constexpr int fan_out = Executor::fan_out;

  SpanOf<Executor, Vec4f> points;  ///< as given: a place, and a squared radius that is negative for no point
  SpanOf<Executor, std::uint32_t> order;  ///< the index of each sorted point, padded to whole leaves
  SpanOf<Executor, float> leaves;         ///< per leaf, all x, all y and all z; infinite for no point
  SpanOf<Executor, float> nodes;  ///< per node, its children's least x, y and z and then their greatest
  SpanOf<Executor, std::uint32_t>
      level_starts;  ///< each level's first node. The children of level 0 are leaves

  // The results, by the points' own indices.

  /// The `list_size` nearest others within the radius, in no particular order and then `none`. Of two as
  /// near, the lower index wins.
  SpanOf<Executor, std::uint32_t> lists;
  SpanOf<Executor, float>
      cutoffs;  ///< the squared distance of the farthest in a full list, or else the squared radius

  static PLIANT_INLINE std::size_t leaf_index(std::size_t leaf, int axis) {
    return (3 * leaf + axis) * fan_out;
  }

  PLIANT_INLINE std::size_t node_index(int level, std::size_t node, int bound) const {
    return (6 * (level_starts[level] + node) + bound) * fan_out;
  }
};

/// Spreads 20 bits to every third place.
PLIANT_INLINE std::uint64_t spread_bits(std::uint64_t bits) {
  bits = (bits | bits << 32) & 0x1f00000000ffffU;
  bits = (bits | bits << 16) & 0x1f0000ff0000ffU;
  bits = (bits | bits << 8) & 0x100f00f00f00f00fU;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3U;
  return (bits | bits << 2) & 0x1249249249249249U;
}

inline constexpr int morton_bits = 60;

/// For a place in the unit cube. It is below 2⁶⁰ - 1.
PLIANT_INLINE std::uint64_t morton_key(const Vec3f& place) {
  const auto cell = [](float share) {
    return spread_bits(std::uint32_t((share > 0 ? min(share, 1.0f) : 0) * 0xffffe));
  };
  return cell(place.x) << 2 | cell(place.y) << 1 | cell(place.z);
}

}  // namespace pliant::neighbors
