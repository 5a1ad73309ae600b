#include "cpu/executor.hpp"

#include <oneapi/tbb/blocked_range.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

#include <array>
#include <vector>

namespace pliant::cpu {
namespace {

/// Equal slices of an array, a few per thread. Scan, compact and sort first count in each slice, then give
/// each slice its place in the result.
class Slices {
 public:
  explicit Slices(std::size_t total)
      : total_(total),
        count_(std::clamp<std::size_t>(total >> 14, 1,
                                       2 * std::size_t(tbb::this_task_arena::max_concurrency()))) {}

  std::size_t count() const { return count_; }

  /// Calls work(slice, begin, end).
  template <class Work>
  void each(const Work& work) const {
    for_ranges(count_, 1, [&](std::size_t first, std::size_t last) {
      for (std::size_t i = first; i < last; ++i) work(i, total_ * i / count_, total_ * (i + 1) / count_);
    });
  }

 private:
  std::size_t total_, count_;
};

/// One stable counting pass over the digit at `shift`. oneTBB's own sort compares and is not stable.
void sort_digit(SortSpans<Executor>& pairs, int shift, int width) {
  const Slices slices(pairs.keys.size());
  const std::size_t digits = std::size_t(1) << width;
  const std::uint64_t* keys = pairs.keys.data();
  std::vector<std::uint32_t> places(slices.count() * digits);
  slices.each([&places, keys, shift, digits](std::size_t slice, std::size_t begin, std::size_t end) {
    std::uint32_t* counts = &places[slice * digits];
    for (std::size_t i = begin; i < end; ++i) ++counts[keys[i] >> shift & (digits - 1)];
  });

  std::uint32_t next = 0;
  for (std::size_t digit = 0; digit < digits; ++digit) {
    for (std::size_t slice = 0; slice < slices.count(); ++slice)
      next += std::exchange(places[slice * digits + digit], next);
  }

  slices.each([&places, &pairs, keys, shift, digits](std::size_t slice, std::size_t begin, std::size_t end) {
    const SortSpans<Executor> spans = pairs;
    std::uint32_t* place = &places[slice * digits];
    for (std::size_t i = begin; i < end; ++i) {
      const std::uint32_t to = place[keys[i] >> shift & (digits - 1)]++;
      spans.spare_keys.store(to, keys[i]);
      spans.spare_values.store(to, spans.values[i]);
    }
  });
  std::swap(pairs.keys, pairs.spare_keys);
  std::swap(pairs.values, pairs.spare_values);
}

}  // namespace

void for_ranges(std::size_t count, std::size_t grain,
                const std::function<void(std::size_t, std::size_t)>& work) {
  if (count <= grain) {
    work(0, count);
    return;
  }
  tbb::parallel_for(
      tbb::blocked_range<std::size_t>(0, count, grain),
      [&work](const tbb::blocked_range<std::size_t>& range) { work(range.begin(), range.end()); });
}

void Executor::sum(Span<const float> terms, Span<float> total) {
  constexpr std::size_t run = 1024, ways = 16;
  std::vector<double> sums((terms.size() + run - 1) / run);
  for_ranges(sums.size(), 32, [&](std::size_t first, std::size_t last) {
    for (std::size_t index = first; index < last; ++index) {
      const float *next = terms.data() + index * run,
                  *end = terms.data() + std::min((index + 1) * run, terms.size());
      std::array<float, ways> parts{};
      for (; end - next >= std::ptrdiff_t(ways); next += ways) {
        PLIANT_UNROLL
        for (std::size_t way = 0; way < ways; ++way) parts[way] += next[way];
      }
      sums[index] = std::accumulate(parts.begin(), parts.end(), std::accumulate(next, end, 0.0));
    }
  });
  total.store(0, float(std::accumulate(sums.begin(), sums.end(), 0.0)));
}

void Executor::inclusive_scan(Span<std::uint32_t> values) {
  const Slices slices(values.size());
  std::uint32_t* data = values.data();
  std::vector<std::uint32_t> before(slices.count());
  slices.each([&](std::size_t slice, std::size_t begin, std::size_t end) {
    before[slice] = std::accumulate(data + begin, data + end, std::uint32_t(0));
  });
  std::exclusive_scan(before.begin(), before.end(), before.begin(), std::uint32_t(0));
  slices.each([&](std::size_t slice, std::size_t begin, std::size_t end) {
    std::inclusive_scan(data + begin, data + end, data + begin, std::plus<>(), before[slice]);
  });
}

std::size_t Executor::compact(Span<const std::uint32_t> flags, Span<std::uint32_t> indices) {
  const Slices slices(flags.size());
  std::vector<std::size_t> before(slices.count() + 1);
  slices.each([&](std::size_t slice, std::size_t begin, std::size_t end) {
    before[slice + 1] = end - begin - std::count(flags.data() + begin, flags.data() + end, 0U);
  });
  std::partial_sum(before.begin(), before.end(), before.begin());
  slices.each([&](std::size_t slice, std::size_t begin, std::size_t end) {
    std::size_t next = before[slice];
    for (std::size_t i = begin; i < end; ++i) {
      if (flags[i] != 0) indices.store(next++, std::uint32_t(i));
    }
  });
  return before.back();
}

void Executor::sort_by_key(SortSpans<Executor>& pairs, int bits) {
  constexpr int widest_digit = 13;
  for (int shift = 0, passes = (bits + widest_digit - 1) / widest_digit; passes > 0; --passes) {
    const int width = (bits - shift + passes - 1) / passes;
    sort_digit(pairs, shift, width);
    shift += width;
  }
}

}  // namespace pliant::cpu
