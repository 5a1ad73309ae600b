// The skinning of a visual mesh, in SIMD registers.

#include "cpu/wide_lanes.hpp"
#include "solvers/shape_matching/skinning.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

/// The compiler makes five times as many instructions of a plain loop.
PLIANT_INLINE Floats load_bytes(const WideLanes& /*lanes*/, const std::uint8_t* bytes) {
#if defined(__AVX512F__)
  return _mm512_cvtepi32_ps(_mm512_cvtepu8_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(bytes))));
#elif defined(__AVX2__)
  return _mm256_cvtepi32_ps(_mm256_cvtepu8_epi32(_mm_loadu_si64(bytes)));
#else
  const __m128i zero = _mm_setzero_si128();
  return _mm_cvtepi32_ps(_mm_unpacklo_epi16(_mm_unpacklo_epi8(_mm_loadu_si32(bytes), zero), zero));
#endif
}

PLIANT_LANES_KERNEL(shape_matching::BlendMaps<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
