#pragma once

// The device-wide algorithms. gpu/algorithms.cu takes them from CUB, and emulator/algorithms.cpp from the
// standard library. Spans hold 1 to INT_MAX elements, results stay on the device, and nothing waits unless
// `scratch` has to grow.

#include <cstdint>

#include "device_buffer.cuh"
#include "solvers/executor.hpp"

namespace pliant::PLIANT_CUDA_TARGET::algorithms {

using platform::Stream;

void inclusive_scan(Stream& stream, DeviceMemory& scratch, Span<std::uint32_t> values);

void compact(Stream& stream, DeviceMemory& scratch, Span<const std::uint32_t> flags,
             Span<std::uint32_t> indices, Span<std::uint32_t> count);

/// Data, and room of the same size. A sort may exchange the two.
template <class T>
struct DoubleSpan {
  Span<T>& current;
  Span<T>& spare;
};

void sort_by_key(Stream& stream, DeviceMemory& scratch, DoubleSpan<std::uint64_t> keys,
                 DoubleSpan<std::uint32_t> values, int bits);

template <class T, class Operation>
void reduce(Stream& stream, DeviceMemory& scratch, Span<const T> values, T first, Operation operation,
            Span<T> result);

// Instantiates `reduce` where it is defined.
#define PLIANT_REDUCTIONS_OF(T)                                                     \
  template void reduce(Stream&, DeviceMemory&, Span<const T>, T, Sum, Span<T>);     \
  template void reduce(Stream&, DeviceMemory&, Span<const T>, T, Minimum, Span<T>); \
  template void reduce(Stream&, DeviceMemory&, Span<const T>, T, Maximum, Span<T>)

}  // namespace pliant::PLIANT_CUDA_TARGET::algorithms
