#pragma once

// Choosing among the entries of neighbour lists. A mask has a bit for each entry of one point's list.

#include "solvers/neighbors/search.hpp"

namespace pliant::neighbors {

/// std::popcount is a host compiler's builtin, which CUDA does not promise in device code.
PLIANT_INLINE int count_bits(std::uint32_t mask) {
  mask -= mask >> 1 & 0x55555555U;
  mask = (mask & 0x33333333U) + (mask >> 2 & 0x33333333U);
  return int(((mask + (mask >> 4)) & 0x0f0f0f0fU) * 0x01010101U >> 24);
}

/// Calls visit(entry, its index) for each bit of the mask.
template <class Span, class Visit>
PLIANT_INLINE void for_each_chosen(const Span& lists, std::size_t point, std::uint32_t mask,
                                   const Visit& visit) {
  for (; mask != 0; mask &= mask - 1) {
    const int entry = count_bits(~mask & (mask - 1));
    visit(entry, lists[list_size * point + entry]);
  }
}

/// The mask of the entries that are `index`.
template <class Span>
PLIANT_INLINE std::uint32_t entries_equal_to(const Span& lists, std::size_t point, std::uint32_t index) {
  std::uint32_t mask = 0;
  for (int entry = 0; entry < list_size; ++entry)
    mask |= std::uint32_t(lists[list_size * point + entry] == index) << entry;
  return mask;
}

/// The mask of the entries that name a point, less those that `list_others(strike)` passes to `strike`.
template <class Span, class ListOthers>
PLIANT_INLINE std::uint32_t unlisted_entries(const Span& lists, std::size_t point,
                                             const ListOthers& list_others) {
  std::uint32_t list[list_size], struck[list_size];
  PLIANT_UNROLL
  for (int k = 0; k < list_size; ++k) list[k] = lists[list_size * point + k];
  for (int k = 0; k < list_size; ++k) struck[k] = list[k] == none ? ~0U : 0U;
  list_others([&](std::uint32_t other) {
    for (int k = 0; k < list_size; ++k) struck[k] |= list[k] == other ? ~0U : 0U;
  });
  std::uint32_t mask = 0;
  for (int k = 0; k < list_size; ++k) mask |= ~struck[k] & 1U << k;
  return mask;
}

/// Whether `other` has chosen `point` as well. Lists are not symmetric.
template <class Span>
PLIANT_INLINE bool is_mutual(const Span& lists, const Span& masks, std::size_t point, std::uint32_t other) {
  const std::uint32_t mask = masks[other];
  return mask != 0 && (mask & entries_equal_to(lists, other, std::uint32_t(point))) != 0;
}

/// Makes a pair with the key make_key(point, other) and the value `point` of each chosen entry, in order of
/// point and then of entry. `ends` is scratch for a number a point. Waits for the device.
template <class Executor, class MakeKey>
SortSpans<Executor> list_chosen(Executor& executor, SpanOf<Executor, std::uint32_t> lists,
                                SpanOf<Executor, std::uint32_t> masks, SpanOf<Executor, std::uint32_t> ends,
                                SortBuffers<Executor>& buffers, MakeKey make_key) {
  executor.for_each(masks.size(),
                    [=] PLIANT_LAMBDA(std::size_t i) { ends.store(i, std::uint32_t(count_bits(masks[i]))); });
  executor.inclusive_scan(ends);
  const SortSpans<Executor> pairs =
      buffers.reset(download_one<Executor, std::uint32_t>(executor, ends, ends.size() - 1));
  executor.for_each(pairs.keys.size() > 0 ? masks.size() : 0, [=] PLIANT_LAMBDA(std::size_t i) {
    std::size_t next = i > 0 ? ends[i - 1] : 0;
    for_each_chosen(lists, i, masks[i], [&](int /*entry*/, std::uint32_t other) {
      pairs.keys.store(next, make_key(std::uint32_t(i), other));
      pairs.values.store(next++, std::uint32_t(i));
    });
  });
  return pairs;
}

}  // namespace pliant::neighbors
