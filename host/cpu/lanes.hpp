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

/// Two nodes in a row.
#ifdef __AVX2__
using NodePair = __m256;

PLIANT_INLINE NodePair load_pair(const float* from) { return _mm256_load_ps(from); }
PLIANT_INLINE void store_pair(float* to, NodePair value) { _mm256_store_ps(to, value); }
#else
struct NodePair {
  Quad first, second;

  PLIANT_INLINE NodePair operator+(const NodePair& b) const { return {first + b.first, second + b.second}; }
};

PLIANT_INLINE NodePair load_pair(const float* from) { return {load_quad(from), load_quad(from + 4)}; }
PLIANT_INLINE void store_pair(float* to, const NodePair& value) {
  store_quad(to, value.first);
  store_quad(to + 4, value.second);
}
#endif

/// The top bits of 64 bytes.
PLIANT_INLINE std::uint64_t top_bits(const std::uint8_t* bytes) {
  std::uint64_t bits = 0;
  PLIANT_UNROLL
  for (int k = 0; k < 64; k += 16)
    bits |= std::uint64_t(_mm_movemask_epi8(_mm_load_si128(reinterpret_cast<const __m128i*>(bytes + k))))
            << k;
  return bits;
}

#if defined(__AVX512F__)

/// One quad in every group of four lanes.
PLIANT_INLINE Floats repeat_quad(const float* from) { return _mm512_broadcast_f32x4(load_quad(from)); }

/// Each of width / 4 numbers in a group of its own.
PLIANT_INLINE Floats widen_to_quads(const float* from) {
  return _mm512_permutexvar_ps(_mm512_setr_epi32(0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3),
                               repeat_quad(from));
}

/// Fewer than `width` 32-bit values. The lanes after them repeat the first.
PLIANT_INLINE Floats load_first(const void* from, int count) {
  return _mm512_mask_loadu_ps(_mm512_castsi512_ps(_mm512_broadcastd_epi32(_mm_loadu_si32(from))),
                              __mmask16((1U << count) - 1), from);
}

PLIANT_INLINE void store_first(void* to, const Floats& values, int count) {
  _mm512_mask_storeu_ps(to, __mmask16((1U << count) - 1), values);
}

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

PLIANT_INLINE Floats repeat_quad(const float* from) {
  return _mm256_broadcast_ps(reinterpret_cast<const Quad*>(from));
}

PLIANT_INLINE Floats widen_to_quads(const float* from) {
  return _mm256_blend_ps(_mm256_broadcast_ss(from), _mm256_broadcast_ss(from + 1), 0xf0);
}

PLIANT_INLINE __m256i first_lanes(int count) {
  return _mm256_cmpgt_epi32(_mm256_set1_epi32(count), _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
}

PLIANT_INLINE Floats load_first(const void* from, int count) {
  const __m256i chosen = first_lanes(count);
  return _mm256_blendv_ps(_mm256_castsi256_ps(_mm256_broadcastd_epi32(_mm_loadu_si32(from))),
                          _mm256_maskload_ps(static_cast<const float*>(from), chosen),
                          _mm256_castsi256_ps(chosen));
}

/// AMD's masked store is slower than this.
PLIANT_INLINE void store_first(void* to, const Floats& values, int count) {
  auto* next = static_cast<float*>(to);
  Quad rest = _mm256_castps256_ps128(values);
  if ((count & 4) != 0) {
    _mm_storeu_ps(next, rest);
    next += 4;
    rest = _mm256_extractf128_ps(values, 1);
  }
  if ((count & 2) != 0) {
    _mm_storeu_si64(next, _mm_castps_si128(rest));
    next += 2;
    rest = _mm_movehl_ps(rest, rest);
  }
  if ((count & 1) != 0) _mm_storeu_si32(next, _mm_castps_si128(rest));
}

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

PLIANT_INLINE Floats repeat_quad(const float* from) { return load_quad(from); }
PLIANT_INLINE Floats widen_to_quads(const float* from) { return Floats(*from); }

PLIANT_INLINE Floats load_first(const void* from, int count) {
  float lanes[width];
  for (int i = 0; i < width; ++i)
    __builtin_memcpy(&lanes[i], static_cast<const float*>(from) + (i < count ? i : 0), sizeof(float));
  return Floats::load_unaligned(lanes);
}

PLIANT_INLINE void store_first(void* to, const Floats& values, int count) {
  float lanes[width];
  values.store_unaligned(lanes);
  for (int i = 0; i < width; ++i) {
    if (i < count) __builtin_memcpy(static_cast<float*>(to) + i, &lanes[i], sizeof(float));
  }
}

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

/// Of a register that `transpose` has made from four of consecutive quads: its lanes in the order of those.
PLIANT_INLINE Floats in_quad_order(const Floats& a) {
#if defined(__AVX512F__)
  return _mm512_permutexvar_ps(_mm512_setr_epi32(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15), a);
#elif defined(__AVX2__)
  return _mm256_permutevar8x32_ps(a, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
#else
  return a;
#endif
}

/// The same as `?:`, of which the compiler would make a branch.
template <class T>
PLIANT_INLINE const T* either(bool condition, const T* if_true, const T* if_false) {
  asm("test %1, %1; cmovz %2, %0" : "+r"(if_true) : "r"(condition), "r"(if_false) : "cc");
  return if_true;
}

/// Loads `count` values. The lanes after them repeat the first, so they compute something harmless.
template <class T>
PLIANT_INLINE xsimd::batch<T> load_lanes(const T* from, int count) {
  if (count >= width) [[likely]] {
    return xsimd::batch<T>::load_unaligned(from);
  }
  if constexpr (std::is_same_v<T, float>) {
    return load_first(from, count);
  } else {
    return xsimd::bitwise_cast<xsimd::batch<T>>(load_first(from, count));
  }
}

template <class T>
PLIANT_INLINE void store_lanes(T* to, const xsimd::batch<T>& lanes, int count) {
  if (count >= width) [[likely]] {
    lanes.store_unaligned(to);
    return;
  }
  if constexpr (std::is_same_v<T, float>) {
    store_first(to, lanes, count);
  } else {
    store_first(to, xsimd::bitwise_cast<Floats>(lanes), count);
  }
}

/// Joins all lanes into one, by halves. `join` takes two quads.
template <class Join>
PLIANT_INLINE float fold_lanes(const Floats& lanes, const Join& join) {
  alignas(64) float values[width];
  lanes.store_aligned(values);
  Quad quad = load_quad(values);
  PLIANT_UNROLL
  for (int k = 4; k < width; k += 4) quad = join(quad, load_quad(values + k));
  quad = join(quad, _mm_movehl_ps(quad, quad));
  return join(quad, _mm_shuffle_ps(quad, quad, 1))[0];
}

PLIANT_INLINE float largest_lane(const Floats& lanes) {
  return fold_lanes(lanes, [](Quad a, Quad b) { return a < b ? b : a; });
}

PLIANT_INLINE float lane_sum(const Floats& lanes) {
  return fold_lanes(lanes, [](Quad a, Quad b) { return a + b; });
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
