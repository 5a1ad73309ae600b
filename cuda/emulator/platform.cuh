#pragma once

// The platform under the host compiler. gpu/platform.cuh offers the same names to nvcc.

#include <algorithm>
#include <type_traits>

#include "emulator/builtins.hpp"
#include "emulator/launch.hpp"
#include "emulator/memory_checks.hpp"
#include "emulator/stream.hpp"
#include "physics/scalar.hpp"

#define PLIANT_CUDA_TARGET emulated

// Every access is a call to a check here, so forced inlining and unrolling would only multiply the code.
#undef PLIANT_INLINE
#undef PLIANT_UNROLL
#define PLIANT_INLINE inline
#define PLIANT_UNROLL

namespace pliant::emulated::platform {

using Event = emulator::Event;
using Stream = emulator::Stream;
using SpanChecks = emulator::SpanChecks;
template <int Count, std::size_t ElementSize>
using SharedChecks = emulator::SharedChecks<Count, ElementSize>;

template <class... Parameters>
void start_kernel(Stream& stream, void (*kernel)(Parameters...), unsigned blocks, unsigned threads,
                  const std::type_identity_t<Parameters>&... arguments) {
  static_assert((std::is_trivially_copyable_v<Parameters> && ...), "kernel arguments are copied as bytes");
  emulator::Launch(stream, blocks, threads, [&] { kernel(arguments...); }).run();
}

// Only one fibre runs at a time, so plain arithmetic is atomic.

template <class T>
void atomic_add(T* address, T value) {
  if constexpr (std::is_integral_v<T>) {
    __builtin_add_overflow(*address, value, address);  // Wraps, as a GPU does.
  } else {
    *address += value;
  }
}

template <class T>
void atomic_min(T* address, T value) {
  *address = std::min(*address, value);
}

template <class T>
void atomic_max(T* address, T value) {
  *address = std::max(*address, value);
}

/// The memory that a Span views.
template <class Span>
emulator::Region region_of(const Span& span) {
  return {span.checks().origin, span.data(), span.size() * sizeof(*span.data())};
}

}  // namespace pliant::emulated::platform
