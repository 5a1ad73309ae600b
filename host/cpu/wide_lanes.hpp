#pragma once

// The lanes of solvers/lanes.hpp in SIMD registers. A file that includes this is compiled once per
// instruction set, and names its kernels with PLIANT_LANES_KERNEL.

#include "cpu/executor.hpp"
#include "cpu/lanes.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

struct WideLanes {
  using Real = Floats;
  std::size_t row;

  static PLIANT_INLINE Floats load(const Span<float>& span, std::size_t at) {
    return Floats::load_aligned(span.data() + at);
  }

  static PLIANT_INLINE void store(const Span<float>& span, std::size_t at, const Floats& value) {
    value.store_aligned(span.data() + at);
  }

  static PLIANT_INLINE Vec4<Floats> load(const Span<Vec4f>& span, std::size_t at) {
    return collect([&](int lane) { return span.data() + at + lane; });
  }

  static PLIANT_INLINE void store(const Span<Vec4f>& span, std::size_t at, const Vec4<Floats>& value) {
    deal(value, [&](int lane) { return span.data() + at + lane; });
  }

  /// By whole loads and a transposition, which make a quarter of the loads of four gather instructions.
  static PLIANT_INLINE Vec4<Floats> gather(const Span<Vec4f>& span, const Span<std::uint32_t>& indices,
                                           std::size_t at) {
    return collect([&](int lane) { return span.data() + indices[at + lane]; });
  }

  static PLIANT_INLINE void scatter(const Span<Vec4f>& span, const Span<std::uint32_t>& indices,
                                    std::size_t at, const Vec4<Floats>& value) {
    deal(value, [&](int lane) { return span.data() + indices[at + lane]; });
  }

  static PLIANT_INLINE Floats difference(const Floats& a, const Floats& b) {
    return wrapped_difference(a, b);
  }

  static PLIANT_INLINE void raise(const Span<std::uint64_t>& peaks, std::size_t index, const Floats& value) {
    const float now = from_peak_bits(__atomic_load_n(peaks.data() + index, __ATOMIC_RELAXED));
    if (lanes_up_to(value, Floats(now)) != (1U << width) - 1)
      peaks.atomic_max(index, peak_bits(largest_lane(value)));
  }

 private:
  template <class Address>
  static PLIANT_INLINE void deal(const Vec4<Floats>& value, const Address& address) {
    Floats quads[4]{value.xyz.x, value.xyz.y, value.xyz.z, value.w};
    transpose(quads[0], quads[1], quads[2], quads[3]);
    PLIANT_UNROLL
    for (int q = 0; q < 4; ++q) {
      alignas(64) float lanes[width];
      quads[q].store_aligned(lanes);
      PLIANT_UNROLL
      for (int k = 0; k < width; k += 4) store_quad(&address(q + k)->xyz.x, load_quad(lanes + k));
    }
  }

  template <class Address>
  static PLIANT_INLINE Vec4<Floats> collect(const Address& address) {
    Floats quads[4];
    PLIANT_UNROLL
    for (int q = 0; q < 4; ++q) {
      const float* from[width / 4];
      PLIANT_UNROLL
      for (int k = 0; k < width / 4; ++k) from[k] = &address(q + 4 * k)->xyz.x;
      quads[q] = load_quads(from, 0);
    }
    transpose(quads[0], quads[1], quads[2], quads[3]);
    return {{quads[0], quads[1], quads[2]}, quads[3]};
  }
};

template <class Kernel>
__attribute__((flatten)) void run_lanes(const Kernel& kernel, std::size_t begin, std::size_t end) {
  const FlushDenormals flush;
  // A local copy lets the compiler keep the spans in registers across the stores.
  const Kernel local = kernel;
  for (std::size_t row = begin; row < end; row += width) local(WideLanes{row});
}

#define PLIANT_LANES_KERNEL(...) template void run_lanes(const __VA_ARGS__&, std::size_t, std::size_t)

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
