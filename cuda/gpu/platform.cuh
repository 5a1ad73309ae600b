#pragma once

// The platform under nvcc. emulator/platform.cuh offers the same names to the host compiler.

#include <cuda_runtime.h>

#include <cstddef>
#include <cstdlib>
#include <type_traits>

#include "physics/scalar.hpp"

// Inside namespace pliant, libcu++ must be spelt ::cuda.
#define PLIANT_CUDA_TARGET cuda

namespace pliant::cuda::platform {

struct Stream {
  int device = 0;
  cudaStream_t handle = nullptr;
};

struct Event {
  cudaEvent_t handle = nullptr;
};

/// Throws RunError unless the status is success. `action` completes "could not ...".
void check(cudaError_t status, const char* action);

/// Makes the stream's device the current one of this host thread, and returns its handle.
cudaStream_t activate(const Stream& stream);

template <class... Parameters>
void start_kernel(Stream& stream, void (*kernel)(Parameters...), unsigned blocks, unsigned threads,
                  const std::type_identity_t<Parameters>&... arguments) {
  const cudaStream_t handle = activate(stream);
  kernel<<<blocks, threads, 0, handle>>>(arguments...);
  check(cudaGetLastError(), "launch a kernel");
}

struct SpanChecks {
  PLIANT_INLINE static void check_read(const void*, std::size_t, std::size_t, std::size_t) {}
  PLIANT_INLINE static void check_write(const void*, std::size_t, std::size_t, std::size_t) {}
  PLIANT_INLINE static void check_atomic(const void*, std::size_t, std::size_t, std::size_t) {}
  PLIANT_INLINE static void check_subspan(std::size_t, std::size_t, std::size_t) {}
  PLIANT_INLINE static void check_alignment(const void*, std::size_t) {}
};

template <int Count, std::size_t ElementSize>
struct SharedChecks {
  PLIANT_INLINE static void check_read(int) {}
  PLIANT_INLINE static void check_write(int) {}
  PLIANT_INLINE static void check_atomic(int) {}
};

/// CUDA overloads its atomics for `long long`, but std::int64_t is `long`.
template <class T>
using Comparable = std::conditional_t<sizeof(T) == 4, T,
                                      std::conditional_t<std::is_signed_v<T>, long long, unsigned long long>>;

/// There is no signed 64-bit atomicAdd; the unsigned one gives the same bits.
template <class T>
using Addable = std::conditional_t<std::is_integral_v<T> && sizeof(T) == 8, unsigned long long, T>;

// These are compiled for the host as well, where they never run.
#ifdef __CUDA_ARCH__
#define PLIANT_ATOMIC(function, Word) function(reinterpret_cast<Word*>(address), static_cast<Word>(value))
#else
#define PLIANT_ATOMIC(function, Word) (static_cast<void>(address), static_cast<void>(value), std::abort())
#endif

template <class T>
PLIANT_INLINE void atomic_add(T* address, T value) {
  PLIANT_ATOMIC(atomicAdd, Addable<T>);
}

template <class T>
PLIANT_INLINE void atomic_min(T* address, T value) {
  PLIANT_ATOMIC(atomicMin, Comparable<T>);
}

template <class T>
PLIANT_INLINE void atomic_max(T* address, T value) {
  PLIANT_ATOMIC(atomicMax, Comparable<T>);
}

#undef PLIANT_ATOMIC

}  // namespace pliant::cuda::platform
