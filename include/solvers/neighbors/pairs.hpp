#pragma once

// From neighbour lists to one sorted list of pairs.

#include "solvers/neighbors/pair_key.hpp"
#include "solvers/neighbors/selection.hpp"

namespace pliant::neighbors {

/// A search, and room to choose among its results.
template <class Executor>
struct SearchSpace {
  SearchSpace(Executor& executor, std::size_t rows, int sorted_bits = morton_bits)
      : search(executor, rows, sorted_bits) {
    for (auto* buffer : {&masks, &chosen, &ends}) buffer->reset(rows);
  }

  Search<Executor> search;
  BufferOf<Executor, std::uint32_t> masks, chosen, ends;
  SortBuffers<Executor> pairs;
};

/// Each pair that either end has marked in `space.masks`, once. Waits for the device.
template <class Executor>
SortSpans<Executor> sorted_pairs(Executor& executor, SpanOf<Executor, std::uint32_t> lists,
                                 SearchSpace<Executor>& space, PairKey key) {
  const auto found = space.masks.span(), once = space.chosen.span();
  executor.for_each(found.size(), [=] PLIANT_LAMBDA(std::size_t point) {
    std::uint32_t mask = found[point];
    for_each_chosen(lists, point, mask, [&](int entry, std::uint32_t other) {
      if (other < point && is_mutual(lists, found, point, other)) mask &= ~(1U << entry);
    });
    once.store(point, mask);
  });
  SortSpans<Executor> pairs = list_chosen(executor, lists, once, space.ends.span(), space.pairs, key);
  executor.sort_by_key(pairs, 2 * key.index_bits);
  return pairs;
}

}  // namespace pliant::neighbors
