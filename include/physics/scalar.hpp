#pragma once

// Physics is templated on a number type T: float in a CUDA thread, an xsimd batch on the CPU, double on
// the host. It calls the functions below unqualified, so that a batch finds xsimd's by argument lookup.

#include <cmath>
#include <concepts>
#include <cstddef>

// Always inlined: these functions are compiled once per instruction set, and a copy left out of line could
// be linked into code for a processor that lacks its instructions.
#ifdef __CUDACC__
#define PLIANT_INLINE __host__ __device__ __forceinline__
#define PLIANT_LAMBDA __device__  // see "Writing a kernel" in docs/cuda.md
#define PLIANT_UNROLL _Pragma("unroll")
#else
#define PLIANT_INLINE inline __attribute__((always_inline))
#define PLIANT_LAMBDA
#define PLIANT_UNROLL _Pragma("GCC unroll 27")
#endif

namespace pliant {

inline constexpr double pi = 3.14159265358979323846;

template <class T>
PLIANT_INLINE T select(bool condition, const T& if_true,
                       const T& if_false) requires(std::floating_point<T> || std::integral<T>) {
  return condition ? if_true : if_false;
}

/// Whether the condition holds in any lane. It lets a whole batch skip work that no lane needs.
PLIANT_INLINE bool any(bool condition) { return condition; }

template <class T>
PLIANT_INLINE T min(T a, T b) requires(std::floating_point<T> || std::integral<T>) {
  return b < a ? b : a;
}

template <class T>
PLIANT_INLINE T max(T a, T b) requires(std::floating_point<T> || std::integral<T>) {
  return a < b ? b : a;
}

using std::abs;
using std::exp;
using std::expm1;
using std::log1p;
using std::sqrt;

template <class T>
PLIANT_INLINE T square(const T& a) {
  return a * a;
}

template <class T>
PLIANT_INLINE T clamp(const T& a, const T& low, const T& high) {
  return min(max(a, low), high);
}

/// -1 below zero and +1 otherwise.
template <class T>
PLIANT_INLINE T sign_of(const T& a) {
  return select(a < T(0), T(-1), T(1));
}

/// How many of the first indices satisfy a condition that holds up to some index and not after it.
template <class Condition>
PLIANT_INLINE std::size_t count_leading(std::size_t size, const Condition& condition) {
  std::size_t low = 0, high = size;
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    if (condition(middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

}  // namespace pliant
