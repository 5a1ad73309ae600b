#pragma once

// A solver is written once against an executor E, which owns a device and its memory:
//
//   E::Span<T>        A view of device memory, passed by value into kernels. T may be const.
//                       size(); s[i] reads and returns const T&; s.store(i, value) writes;
//                       s.subspan(offset, count); s.as<U>() views the same bytes as U;
//                       s.atomic_add(i, v), s.atomic_min(i, v), s.atomic_max(i, v) on 32- and 64-bit
//                       integers, which return nothing, since an old value would depend on the schedule.
//   E::Buffer<T>      Owns device memory; default-constructible and movable. size(); span();
//                       reset(count) sets the size and leaves the contents undefined. It reallocates only
//                       to grow, and throws RunError when memory runs out.
//
//   E::fan_out        How many boxes or points the neighbour search tests at once.
//   E::waits_are_free Whether a download costs no more than the copy.
//
//   for_each(count, f)          Calls f(std::size_t i) for each i below count, in any order. Count may be 0.
//   for_lanes(count, kernel)    Calls kernel(lanes) on all rows below count, which is a multiple of
//                                 slice_rows. See solvers/lanes.hpp. A heavy kernel may say, as
//                                 `slices_per_task`, how few slices are worth a CPU thread.
//   sum(terms, total)           Adds a span of floats in a fixed order, into a span of one float.
//   inclusive_scan(span)        Running sums of std::uint32_t, in place.
//   reduce(span, first, op)     Folds the span with Sum, Minimum or Maximum, and waits for the result. For
//                                 integers only, whose result does not depend on the order.
//   compact(flags, indices)     Writes each i with flags[i] != 0 to indices in rising order, and waits to
//                                 return their number. Both are spans of std::uint32_t of one size.
//   sort_by_key(pairs, bits)    Sorts SortSpans stably by the low `bits` bits of the keys. It may swap the
//                                 spans with their spares; the result is in pairs.keys and pairs.values.
//   upload(span, const T* from) Copies from the host. The source may be reused on return.
//   download(T* to, span)       Copies to the host, and waits for it.
//   stage(name)                 Returns a guard; work issued while it lives is timed under `name`, which
//                                 must be a string literal. Stages do not nest.
//   stage_seconds()             Waits, and returns the time spent in each stage so far.
//
// Work runs in the order issued, and only the calls that say so wait for the device.

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>

#include "physics/scalar.hpp"

namespace pliant {

template <class Executor, class T>
using SpanOf = typename Executor::template Span<T>;

template <class Executor, class T>
using BufferOf = typename Executor::template Buffer<T>;

/// Keys and values to sort, each with a spare span of the same size.
template <class Executor>
struct SortSpans {
  SpanOf<Executor, std::uint64_t> keys, spare_keys;
  SpanOf<Executor, std::uint32_t> values, spare_values;
};

struct Sum {
  template <class T>
  PLIANT_INLINE T operator()(T a, T b) const {
    return a + b;
  }
};

struct Minimum {
  template <class T>
  PLIANT_INLINE T operator()(T a, T b) const {
    return min(a, b);
  }
};

struct Maximum {
  template <class T>
  PLIANT_INLINE T operator()(T a, T b) const {
    return max(a, b);
  }
};

using StageSeconds = std::map<std::string, double>;

template <class Executor, class Work>
void timed(Executor& executor, const char* stage, const Work& work) {
  const auto guard = executor.stage(stage);
  work();
}

}  // namespace pliant
