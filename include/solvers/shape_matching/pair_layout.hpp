#pragma once

// How pairs of particles lie in device memory. They are rows of lanes too, padded to whole slices with pairs
// of a particle and itself.

#include "solvers/neighbors/pair_key.hpp"
#include "solvers/shape_matching/layout.hpp"

namespace pliant::shape_matching {

/// A pair that is near, during one pass.
namespace touch {
enum : int {
  normal = 0,    ///< from the first to the second
  approach = 3,  ///< the speed that closes the gap
  first_arm,
  second_arm = first_arm + 3,
  friction = second_arm + 3,
  rolling_arm,  ///< the most couple against rolling, over the pressing impulse
  count
};
}  // namespace touch

template <class Executor>
struct PairView {
  SpanOf<Executor, std::uint64_t> keys;             ///< sorted, and not padded
  SpanOf<Executor, std::uint32_t> firsts, seconds;  ///< where their parts begin
  SpanOf<Executor, Vec4f> force, couple;            ///< as in Snapshot; beside the force, the last presence
  Columns<SpanOf<Executor, float>, touch::count> touches;
  /// On the second. Beside it, the presence: from 0 to 1 as the pair comes near enough to matter.
  SpanOf<Executor, Vec4f> impulse;
  SpanOf<Executor, Vec4f> first_torque, second_torque;  ///< over the pass
  SpanOf<Executor, std::uint32_t> by_second;            ///< the pairs in order of their second rows
  /// For each row, where its pairs begin and end in `keys`, and then in `by_second`.
  SpanOf<Executor, std::uint32_t> runs;
  neighbors::PairKey key;

  PLIANT_INLINE std::size_t size() const { return keys.size(); }
};

}  // namespace pliant::shape_matching
