#pragma once

// The SIMD types of the instruction set that this file is being compiled for, and the few shuffles that xsimd
// does not offer. All of the CPU back end's intrinsics are here.
//
// A register is seen in two ways: as one number of `width` particles, or as a quad (a grid node, four floats)
// of width / 4 particles. Shuffles stay inside groups of four lanes, which is cheap on every instruction set,
// so quad register q holds particles q, q + 4, q + 8 and so on.

#include <immintrin.h>

#include <cstdint>
#include <xsimd/xsimd.hpp>

#include "physics/scalar.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

using Floats = xsimd::batch<float>;
using Ints = xsimd::batch<std::int32_t>;
inline constexpr int width = int(Floats::size);

/// One grid node.
using Quad = __m128;

PLIANT_INLINE Quad load_quad(const float* from) { return _mm_load_ps(from); }
PLIANT_INLINE void store_quad(float* to, Quad value) { _mm_store_ps(to, value); }

#if defined(__AVX512F__)

template <int Pattern>
PLIANT_INLINE Floats shuffle(const Floats& a, const Floats& b) {
  return _mm512_shuffle_ps(a, b, Pattern);
}

/// One quad from each of the places.
PLIANT_INLINE Floats load_quads(const float* const* from, int offset) {
  __m512 all = _mm512_broadcast_f32x4(load_quad(from[0] + offset));
  all = _mm512_mask_broadcast_f32x4(all, 0x00f0, load_quad(from[1] + offset));
  all = _mm512_mask_broadcast_f32x4(all, 0x0f00, load_quad(from[2] + offset));
  return _mm512_mask_broadcast_f32x4(all, 0xf000, load_quad(from[3] + offset));
}

PLIANT_INLINE Ints round_to_ints(const Floats& a) { return _mm512_cvtps_epi32(a); }
PLIANT_INLINE Floats wrapped_difference(const Floats& a, const Floats& b) {
  return _mm512_cvtepi32_ps(_mm512_sub_epi32(_mm512_castps_si512(a), _mm512_castps_si512(b)));
}

/// A bit for each lane in which a ≤ b.
PLIANT_INLINE unsigned lanes_up_to(const Floats& a, const Floats& b) {
  return _mm512_cmp_ps_mask(a, b, _CMP_LE_OQ);
}

/// Stores the chosen lanes of 32-bit values one after another. It may write a whole register.
PLIANT_INLINE void store_chosen(void* to, const Floats& values, unsigned chosen) {
  _mm512_storeu_ps(to, _mm512_maskz_compress_ps(__mmask16(chosen), values));
}

#elif defined(__AVX2__)

template <int Pattern>
PLIANT_INLINE Floats shuffle(const Floats& a, const Floats& b) {
  return _mm256_shuffle_ps(a, b, Pattern);
}

PLIANT_INLINE Floats load_quads(const float* const* from, int offset) {
  return _mm256_insertf128_ps(_mm256_castps128_ps256(load_quad(from[0] + offset)),
                              load_quad(from[1] + offset), 1);
}

PLIANT_INLINE Ints round_to_ints(const Floats& a) { return _mm256_cvtps_epi32(a); }
PLIANT_INLINE Floats wrapped_difference(const Floats& a, const Floats& b) {
  return _mm256_cvtepi32_ps(_mm256_sub_epi32(_mm256_castps_si256(a), _mm256_castps_si256(b)));
}

PLIANT_INLINE unsigned lanes_up_to(const Floats& a, const Floats& b) {
  return _mm256_movemask_ps(_mm256_cmp_ps(a, b, _CMP_LE_OQ));
}

/// For each mask, the numbers of its bits, one to a byte.
struct BitNumbers {
  std::uint64_t of[256]{};

  constexpr BitNumbers() {
    for (unsigned mask = 0; mask < 256; ++mask) {
      for (int bit = 7; bit >= 0; --bit) of[mask] = (mask >> bit & 1) != 0 ? of[mask] << 8 | bit : of[mask];
    }
  }
};

PLIANT_INLINE void store_chosen(void* to, const Floats& values, unsigned chosen) {
  static constexpr BitNumbers numbers;
  const __m256i order = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(std::int64_t(numbers.of[chosen])));
  _mm256_storeu_ps(static_cast<float*>(to), _mm256_permutevar8x32_ps(values, order));
}

#else

template <int Pattern>
PLIANT_INLINE Floats shuffle(const Floats& a, const Floats& b) {
  return _mm_shuffle_ps(a, b, Pattern);
}

PLIANT_INLINE Floats load_quads(const float* const* from, int offset) { return load_quad(from[0] + offset); }

PLIANT_INLINE Ints round_to_ints(const Floats& a) { return _mm_cvtps_epi32(a); }
PLIANT_INLINE Floats wrapped_difference(const Floats& a, const Floats& b) {
  return _mm_cvtepi32_ps(_mm_sub_epi32(_mm_castps_si128(a), _mm_castps_si128(b)));
}

PLIANT_INLINE unsigned lanes_up_to(const Floats& a, const Floats& b) {
  return _mm_movemask_ps(_mm_cmple_ps(a, b));
}

PLIANT_INLINE void store_chosen(void* to, const Floats& values, unsigned chosen) {
  float lanes[width];
  values.store_unaligned(lanes);
  PLIANT_UNROLL
  for (int lane = 0; lane < width; ++lane) {
    __builtin_memcpy(to, &lanes[lane], sizeof(float));
    to = static_cast<float*>(to) + (chosen >> lane & 1);
  }
}

#endif

/// Without the instruction, the builtin is a call.
PLIANT_INLINE int count_lanes(unsigned chosen) {
  return width == 4 ? int(0x4332322132212110U >> 4 * chosen & 15) : __builtin_popcount(chosen);
}

/// The bits of integers, to be moved and not computed with.
PLIANT_INLINE Floats load_bits(const std::uint32_t* from) {
  return xsimd::bitwise_cast<Floats>(Ints::load_unaligned(reinterpret_cast<const std::int32_t*>(from)));
}

/// The compiler makes five times as many instructions of a plain loop.
PLIANT_INLINE Floats widen_bytes(const std::uint8_t* bytes) {
#if defined(__AVX512F__)
  return _mm512_cvtepi32_ps(_mm512_cvtepu8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes))));
#elif defined(__AVX2__)
  return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadu_si64(bytes)));
#else
  const __m128i zero = _mm_setzero_si128();
  return _mm_cvtepi32_ps(_mm_unpacklo_epi16(_mm_unpacklo_epi8(_mm_loadu_si32(bytes), zero), zero));
#endif
}

/// Fills each group of four lanes with its lane Q.
template <int Q>
PLIANT_INLINE Floats spread(const Floats& a) {
  return shuffle<Q * 0x55>(a, a);
}

/// Turns four quad registers into four registers of one number each, or back.
PLIANT_INLINE void transpose(Floats& a, Floats& b, Floats& c, Floats& d) {
  const Floats ab_low = shuffle<0x44>(a, b), ab_high = shuffle<0xee>(a, b);
  const Floats cd_low = shuffle<0x44>(c, d), cd_high = shuffle<0xee>(c, d);
  a = shuffle<0x88>(ab_low, cd_low);
  b = shuffle<0xdd>(ab_low, cd_low);
  c = shuffle<0x88>(ab_high, cd_high);
  d = shuffle<0xdd>(ab_high, cd_high);
}

/// Loads `count` values. The lanes after them repeat the first, so they compute something harmless.
template <class T>
PLIANT_INLINE xsimd::batch<T> load_lanes(const T* from, int count) {
  if (count >= width) [[likely]] {
    return xsimd::batch<T>::load_unaligned(from);
  }
  T values[width];
  for (int i = 0; i < width; ++i) values[i] = from[i < count ? i : 0];
  return xsimd::batch<T>::load_unaligned(values);
}

template <class T>
PLIANT_INLINE void store_lanes(T* to, const xsimd::batch<T>& lanes, int count) {
  if (count >= width) [[likely]] {
    lanes.store_unaligned(to);
    return;
  }
  T values[width];
  lanes.store_unaligned(values);
  for (int i = 0; i < width; ++i) {
    if (i < count) to[i] = values[i];
  }
}

PLIANT_INLINE float largest_lane(const Floats& lanes) {
  float values[width];
  lanes.store_unaligned(values);
  float result = values[0];
  for (const float value : values) result = max(result, value);
  return result;
}

/// Treats denormal numbers as zero while it lives. The front of a wave is full of them, and many processors
/// take a hundred cycles for each.
class FlushDenormals {
 public:
  PLIANT_INLINE FlushDenormals() { _mm_setcsr(saved_ | 0x8040); }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;
  PLIANT_INLINE ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  unsigned saved_ = _mm_getcsr();
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
