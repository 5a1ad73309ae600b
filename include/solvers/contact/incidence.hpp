#pragma once

// Sums of many terms into few targets, without atomics and in a fixed order: the terms are sorted by target
// once, and each target then adds up its own as often as it needs to.

#include "solvers/mpm/binning.hpp"

namespace pliant::contact {

template <class Executor>
struct IncidenceView {
  SpanOf<Executor, std::uint64_t> keys;
  SpanOf<Executor, std::uint32_t> terms, starts;

  PLIANT_INLINE std::uint64_t target(std::size_t run) const { return keys[starts[run]]; }

  template <class Visit>
  PLIANT_INLINE void for_terms(std::size_t run, const Visit& visit) const {
    const std::size_t end = run + 1 < starts.size() ? starts[run + 1] : keys.size();
    for (std::size_t k = starts[run]; k < end; ++k) visit(terms[k]);
  }
};

template <class Executor>
class Incidence {
 public:
  /// Where a kernel of the caller's must put each term's target, before `sort`.
  SpanOf<Executor, std::uint64_t> targets(std::size_t terms) {
    for (auto* buffer : {&keys_, &spare_keys_}) buffer->reset(terms);
    for (auto* buffer : {&values_, &spare_values_}) buffer->reset(terms);
    return keys_.span();
  }

  /// Returns the number of runs: the targets that have any term, in rising order. Waits for the device.
  std::size_t sort(Executor& executor, int bits) {
    SortSpans<Executor> pairs{keys_.span(), spare_keys_.span(), values_.span(), spare_values_.span()};
    const auto values = pairs.values;
    executor.for_each(values.size(), [=] PLIANT_LAMBDA(std::size_t i) { values.store(i, std::uint32_t(i)); });
    executor.sort_by_key(pairs, bits);
    const std::size_t runs = mpm::find_runs(executor, pairs.keys, 0, pairs.spare_values, starts_);
    view_ = {pairs.keys, pairs.values, starts_.span().subspan(0, runs)};
    numbers_ = pairs.spare_values;
    return runs;
  }

  /// Each term's run.
  SpanOf<Executor, std::uint32_t> runs_of_terms(Executor& executor) {
    runs_.reset(numbers_.size());
    const auto runs = runs_.span(), numbers = numbers_, terms = view_.terms;
    executor.for_each(runs.size(),
                      [=] PLIANT_LAMBDA(std::size_t k) { runs.store(terms[k], numbers[k] - 1); });
    return runs;
  }

  const IncidenceView<Executor>& view() const { return view_; }

 private:
  BufferOf<Executor, std::uint64_t> keys_, spare_keys_;
  BufferOf<Executor, std::uint32_t> values_, spare_values_, starts_, runs_;
  SpanOf<Executor, std::uint32_t> numbers_;
  IncidenceView<Executor> view_;
};

/// For each bound, how many of the rising numbers are below it. Waits for the device.
template <class Executor>
std::vector<std::uint32_t> counts_below(Executor& executor, SpanOf<Executor, std::uint32_t> numbers,
                                        const std::vector<std::uint32_t>& bounds,
                                        BufferOf<Executor, std::uint32_t>& scratch) {
  upload_all(executor, scratch, bounds);
  const auto slots = scratch.span();
  executor.for_each(slots.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const std::uint32_t bound = slots[i];
    slots.store(
        i, std::uint32_t(count_leading(numbers.size(), [&](std::size_t k) { return numbers[k] < bound; })));
  });
  return download_all<Executor, std::uint32_t>(executor, slots);
}

}  // namespace pliant::contact
