#pragma once

// CUDA's keywords and built-in functions, as the CUDA C++ Programming Guide defines them.

#include <bit>
#include <climits>
#include <cmath>
#include <cstdint>
#include <type_traits>

#include "emulator/fault.hpp"
#include "emulator/launch.hpp"

namespace pliant::emulator {

struct Index {
  unsigned x;
};

/// The lane that a shuffle reads. The warp is cut into groups of `width` lanes, and a lane whose source is
/// out of reach reads itself. Like the hardware, this takes the operand's low five bits.
template <Sync Kind>
unsigned source_lane(unsigned lane, unsigned operand, int width) {
  const auto size = static_cast<unsigned>(width);
  if (size > warp_size || !std::has_single_bit(size))
    fail("a shuffle's width must be a power of two up to 32");
  operand %= warp_size;
  const unsigned first = lane & ~(size - 1);
  if constexpr (Kind == Sync::shuffle) return first + (operand & (size - 1));
  if constexpr (Kind == Sync::shuffle_up) return lane >= first + operand ? lane - operand : lane;
  const unsigned source = Kind == Sync::shuffle_down ? lane + operand : lane ^ operand;
  return source < first + size ? source : lane;
}

template <Sync Kind, class T>
[[gnu::always_inline]] inline T shuffle(unsigned mask, T value, unsigned operand, int width) {
  static_assert(std::is_arithmetic_v<T> && (sizeof(T) == 4 || sizeof(T) == 8));
  using Bits = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;
  Launch& launch = Launch::current();
  const unsigned source = source_lane<Kind>(launch.thread_index() % warp_size, operand, width);
  return std::bit_cast<T>(
      static_cast<Bits>(launch.arrive_in_warp(Kind, mask, std::bit_cast<Bits>(value), source).wait()));
}

/// Returns the lanes whose predicate holds.
inline unsigned meet_in_warp(Sync sync, unsigned mask, bool predicate) {
  Launch& launch = Launch::current();
  return static_cast<unsigned>(
      launch.arrive_in_warp(sync, mask, predicate, launch.thread_index() % warp_size).wait());
}

}  // namespace pliant::emulator

// NOLINTBEGIN(clang-diagnostic-reserved-*, readability-identifier-naming): CUDA chose these names.

#define __global__
#define __device__
#define __host__
#define __forceinline__ inline __attribute__((always_inline))
#define __shared__ static
#define __launch_bounds__(...)
#define __grid_constant__

#define threadIdx (::pliant::emulator::Index{::pliant::emulator::Launch::current().thread_index()})
#define blockIdx (::pliant::emulator::Index{::pliant::emulator::Launch::current().block_index()})
#define blockDim (::pliant::emulator::Index{::pliant::emulator::Launch::current().block_size()})
#define gridDim (::pliant::emulator::Index{::pliant::emulator::Launch::current().grid_size()})

namespace pliant::emulated {

inline void __syncthreads(const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  emulator::Launch::current().arrive_in_block(emulator::Sync::threads, false, {file, line}).wait();
}

inline int __syncthreads_or(int predicate, const char* file = __builtin_FILE(), int line = __builtin_LINE()) {
  return static_cast<int>(emulator::Launch::current()
                              .arrive_in_block(emulator::Sync::threads_or, predicate != 0, {file, line})
                              .wait());
}

inline void __syncwarp(unsigned mask = emulator::all_lanes) {
  emulator::meet_in_warp(emulator::Sync::warp, mask, false);
}

template <class T>
__forceinline__ T __shfl_sync(unsigned mask, T value, int lane, int width = emulator::warp_size) {
  return emulator::shuffle<emulator::Sync::shuffle>(mask, value, lane, width);
}

template <class T>
__forceinline__ T __shfl_up_sync(unsigned mask, T value, unsigned delta, int width = emulator::warp_size) {
  return emulator::shuffle<emulator::Sync::shuffle_up>(mask, value, delta, width);
}

template <class T>
__forceinline__ T __shfl_down_sync(unsigned mask, T value, unsigned delta, int width = emulator::warp_size) {
  return emulator::shuffle<emulator::Sync::shuffle_down>(mask, value, delta, width);
}

template <class T>
__forceinline__ T __shfl_xor_sync(unsigned mask, T value, int lane_bits, int width = emulator::warp_size) {
  return emulator::shuffle<emulator::Sync::shuffle_xor>(mask, value, lane_bits, width);
}

inline unsigned __ballot_sync(unsigned mask, int predicate) {
  return emulator::meet_in_warp(emulator::Sync::ballot, mask, predicate != 0);
}

inline int __any_sync(unsigned mask, int predicate) {
  return emulator::meet_in_warp(emulator::Sync::any, mask, predicate != 0) != 0;
}

inline int __all_sync(unsigned mask, int predicate) {
  return emulator::meet_in_warp(emulator::Sync::all, mask, predicate != 0) == mask;
}

inline int __popc(unsigned bits) { return std::popcount(bits); }
inline int __ffs(int bits) { return bits == 0 ? 0 : std::countr_zero(static_cast<unsigned>(bits)) + 1; }
inline int __clz(int bits) { return std::countl_zero(static_cast<unsigned>(bits)); }

/// Rounds ties to even, saturates, and takes NaN to 0.
inline int __float2int_rn(float value) {
  if (std::isnan(value)) return 0;
  if (value >= 0x1p31F) return INT_MAX;
  if (value <= -0x1p31F) return INT_MIN;
  return static_cast<int>(std::lrint(value));
}

inline unsigned __float_as_uint(float value) { return std::bit_cast<unsigned>(value); }
inline float __uint_as_float(unsigned bits) { return std::bit_cast<float>(bits); }
inline int __float_as_int(float value) { return std::bit_cast<int>(value); }
inline float __int_as_float(int bits) { return std::bit_cast<float>(bits); }

}  // namespace pliant::emulated

// NOLINTEND(clang-diagnostic-reserved-*, readability-identifier-naming)
