#pragma once

#include <cstdint>

#include "physics/scalar.hpp"

namespace pliant::neighbors {

/// Sorts pairs by their lower index and then by their higher.
struct PairKey {
  int index_bits;

  PLIANT_INLINE std::uint64_t operator()(std::uint32_t a, std::uint32_t b) const {
    return std::uint64_t(min(a, b)) << index_bits | max(a, b);
  }

  PLIANT_INLINE std::uint32_t first(std::uint64_t key) const { return std::uint32_t(key >> index_bits); }
  PLIANT_INLINE std::uint32_t second(std::uint64_t key) const {
    return std::uint32_t(key & ((std::uint64_t(1) << index_bits) - 1));
  }
};

}  // namespace pliant::neighbors
