#include <algorithm>
#include <initializer_list>
#include <numeric>
#include <vector>

#include "device_algorithms.cuh"

namespace pliant::emulated::algorithms {
namespace {

using emulator::Region;
using platform::region_of;

/// One call that CUB would make on a GPU. It counts as one launch.
class Call {
 public:
  Call(Stream& stream, DeviceMemory& scratch, const char* name, std::initializer_list<Region> operands)
      : stream_(stream), name_(name) {
    for (const Region* a = operands.begin(); a != operands.end(); ++a) {
      if (std::any_of(operands.begin(), a, [&](const Region& b) { return overlap(*a, b); })) {
        stream.fail(std::string(name) + " was given spans that overlap");
      }
    }
    // CUB's scratch memory grows with the input too, and growing it blocks.
    scratch.reset(operands.begin()->bytes / 256 + 1, 1);
    ++stream.stage_counters().launches;
  }

  template <class T>
  std::vector<std::remove_const_t<T>> read(Span<T> span) const {
    std::vector<std::remove_const_t<T>> values(span.size());
    stream_.read(values.data(), region_of(span), name_);
    stream_.stage_counters().bytes_read += region_of(span).bytes;
    return values;
  }

  /// Writes the front of the span and leaves the rest undefined.
  template <class T>
  void write(Span<T> span, const std::vector<T>& values) const {
    const Region front = region_of(span.subspan(0, values.size()));
    if (!values.empty()) stream_.write(front, values.data(), name_);
    emulator::discard(region_of(span.subspan(values.size(), span.size() - values.size())));
    stream_.stage_counters().bytes_written += front.bytes;
  }

  /// Which of the two spans ends up with the result is CUB's choice, so here it is the schedule's.
  template <class T>
  void permute(DoubleSpan<T> spans, const std::vector<T>& values, const std::vector<std::uint32_t>& order,
               bool swap) const {
    std::vector<T> sorted(values.size());
    std::transform(order.begin(), order.end(), sorted.begin(), [&](std::uint32_t i) { return values[i]; });
    if (swap) std::swap(spans.current, spans.spare);
    write(spans.current, sorted);
    write(spans.spare, {});
  }

 private:
  static bool overlap(const Region& a, const Region& b) {
    const auto start_a = reinterpret_cast<std::uintptr_t>(a.address);
    const auto start_b = reinterpret_cast<std::uintptr_t>(b.address);
    return start_a < start_b + b.bytes && start_b < start_a + a.bytes;
  }

  Stream& stream_;
  const char* name_;
};

}  // namespace

void inclusive_scan(Stream& stream, DeviceMemory& scratch, Span<std::uint32_t> values) {
  const Call call(stream, scratch, "inclusive_scan", {region_of(values)});
  std::vector<std::uint32_t> sums = call.read(values);
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  call.write(values, sums);
}

void compact(Stream& stream, DeviceMemory& scratch, Span<const std::uint32_t> flags,
             Span<std::uint32_t> indices, Span<std::uint32_t> count) {
  const Call call(stream, scratch, "compact", {region_of(flags), region_of(indices), region_of(count)});
  const std::vector<std::uint32_t> flag_values = call.read(flags);
  std::vector<std::uint32_t> selected;
  for (std::uint32_t i = 0; i < flag_values.size(); ++i) {
    if (flag_values[i] != 0) selected.push_back(i);
  }
  call.write(indices, selected);
  call.write(count, {static_cast<std::uint32_t>(selected.size())});
}

void sort_by_key(Stream& stream, DeviceMemory& scratch, DoubleSpan<std::uint64_t> keys,
                 DoubleSpan<std::uint32_t> values, int bits) {
  const Call call(
      stream, scratch, "sort_by_key",
      {region_of(keys.current), region_of(keys.spare), region_of(values.current), region_of(values.spare)});
  const std::vector<std::uint64_t> old_keys = call.read(keys.current);
  const std::vector<std::uint32_t> old_values = call.read(values.current);
  const std::uint64_t mask = ~std::uint64_t{0} >> (64 - bits);
  std::vector<std::uint32_t> order(old_keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return (old_keys[a] & mask) < (old_keys[b] & mask);
  });
  const bool swap = stream.next_random() % 2 == 1;
  call.permute(keys, old_keys, order, swap);
  call.permute(values, old_values, order, swap);
}

template <class T, class Operation>
void reduce(Stream& stream, DeviceMemory& scratch, Span<const T> values, T first, Operation operation,
            Span<T> result) {
  const Call call(stream, scratch, "reduce", {region_of(values), region_of(result)});
  const std::vector<T> terms = call.read(values);
  call.write(result, {std::accumulate(terms.begin(), terms.end(), first, operation)});
}

PLIANT_REDUCTIONS_OF(std::int32_t);
PLIANT_REDUCTIONS_OF(std::uint32_t);
PLIANT_REDUCTIONS_OF(std::int64_t);
PLIANT_REDUCTIONS_OF(std::uint64_t);

}  // namespace pliant::emulated::algorithms
