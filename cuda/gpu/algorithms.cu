#include <thrust/iterator/counting_iterator.h>

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_reduce.cuh>
#include <cub/device/device_scan.cuh>
#include <cub/device/device_select.cuh>
#include <utility>

#include "device_algorithms.cuh"

namespace pliant::cuda::algorithms {
namespace {

/// CUB is called twice: with no scratch memory to learn how much it needs, and then to do the work.
template <class Call>
void run(Stream& stream, DeviceMemory& scratch, const char* action, Call call) {
  const cudaStream_t handle = platform::activate(stream);
  std::size_t bytes = 0;
  platform::check(call(nullptr, bytes, handle), action);
  scratch.reset(bytes + 1, 1);  // Never empty, or the second call would be another query.
  platform::check(call(scratch.bytes().data(), bytes, handle), action);
}

template <class T>
int length(Span<T> span) {
  return static_cast<int>(span.size());
}

}  // namespace

struct IsFlagged {
  const std::uint32_t* flags;
  PLIANT_INLINE bool operator()(std::uint32_t i) const { return flags[i] != 0; }
};

void inclusive_scan(Stream& stream, DeviceMemory& scratch, Span<std::uint32_t> values) {
  run(stream, scratch, "scan", [&](void* memory, std::size_t& bytes, cudaStream_t handle) {
    return cub::DeviceScan::InclusiveSum(memory, bytes, values.data(), values.data(), length(values), handle);
  });
}

void compact(Stream& stream, DeviceMemory& scratch, Span<const std::uint32_t> flags,
             Span<std::uint32_t> indices, Span<std::uint32_t> count) {
  run(stream, scratch, "compact", [&](void* memory, std::size_t& bytes, cudaStream_t handle) {
    return cub::DeviceSelect::If(memory, bytes, thrust::counting_iterator<std::uint32_t>(0), indices.data(),
                                 count.data(), length(flags), IsFlagged{flags.data()}, handle);
  });
}

void sort_by_key(Stream& stream, DeviceMemory& scratch, DoubleSpan<std::uint64_t> keys,
                 DoubleSpan<std::uint32_t> values, int bits) {
  cub::DoubleBuffer<std::uint64_t> key_buffers(keys.current.data(), keys.spare.data());
  cub::DoubleBuffer<std::uint32_t> value_buffers(values.current.data(), values.spare.data());
  run(stream, scratch, "sort", [&](void* memory, std::size_t& bytes, cudaStream_t handle) {
    return cub::DeviceRadixSort::SortPairs(memory, bytes, key_buffers, value_buffers, length(keys.current), 0,
                                           bits, handle);
  });
  if (key_buffers.Current() != keys.current.data()) std::swap(keys.current, keys.spare);
  if (value_buffers.Current() != values.current.data()) std::swap(values.current, values.spare);
}

template <class T, class Operation>
void reduce(Stream& stream, DeviceMemory& scratch, Span<const T> values, T first, Operation operation,
            Span<T> result) {
  run(stream, scratch, "reduce", [&](void* memory, std::size_t& bytes, cudaStream_t handle) {
    return cub::DeviceReduce::Reduce(memory, bytes, values.data(), result.data(), length(values), operation,
                                     first, handle);
  });
}

PLIANT_REDUCTIONS_OF(std::int32_t);
PLIANT_REDUCTIONS_OF(std::uint32_t);
PLIANT_REDUCTIONS_OF(std::int64_t);
PLIANT_REDUCTIONS_OF(std::uint64_t);

}  // namespace pliant::cuda::algorithms
