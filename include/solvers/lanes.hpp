#pragma once

// A kernel that loops over each particle's neighbours is written once, for a `Lanes` that stands for one row
// in a CUDA thread and for a register's worth of consecutive rows on the CPU:
//
//   Lanes::Real                 float, or an xsimd batch.
//   row                         The first of the rows. All of them are in one slice.
//   load(span, at)              Each lane takes the float or the Vec4 at `at` plus its own number.
//   store(span, at, value)      Likewise.
//   gather(span, indices, at)   Each lane takes the Vec4 whose index it loads from `indices`.
//   scatter(span, indices, at, value)   Likewise. No two rows may name the same index.
//   difference(a, b)            a - b, for values that hold the bits of integers which wrap around.
//   raise(peaks, index, value)  An atomic maximum of `peak_bits`. The whole slice must call it alike.

#include <bit>
#include <cstdint>

#include "physics/matrix.hpp"
#include "solvers/executor.hpp"

namespace pliant {

/// The widest SIMD register, and half a warp.
inline constexpr std::size_t slice_rows = 16;

PLIANT_INLINE std::size_t whole_slices(std::size_t rows) {
  return (rows + slice_rows - 1) / slice_rows * slice_rows;
}

/// What one load fetches of a neighbour.
template <class T>
struct alignas(alignof(T) < 16 ? 16 : alignof(T)) Vec4 {
  Vec3<T> xyz;
  T w;
};

using Vec4f = Vec4<float>;

/// An integer that sorts as the float does, and is above zero.
PLIANT_INLINE std::uint64_t peak_bits(float value) {
  const auto bits = std::bit_cast<std::uint32_t>(value);
  return bits >> 31 != 0 ? ~bits : bits | 0x80000000U;
}

/// The inverse, with NaN for a peak that was never raised from zero.
PLIANT_INLINE float from_peak_bits(std::uint64_t peak) {
  const auto bits = std::uint32_t(peak);
  return std::bit_cast<float>(bits >> 31 != 0 ? bits & 0x7fffffffU : ~bits);
}

/// A bound on the speed between any two particles, from the peaks of each axis of v and of -v.
inline double velocity_range(const std::uint64_t* highest, const std::uint64_t* lowest) {
  Vec3d range{};
  for (int axis = 0; axis < 3; ++axis)
    range[axis] = max(0.0f, from_peak_bits(highest[axis]) + from_peak_bits(lowest[axis]));
  return length(range);
}

/// One row, with which any for_each can call code that is written for lanes.
struct OneLane {
  using Real = float;
  std::size_t row;

  template <class Span>
  static PLIANT_INLINE auto load(const Span& span, std::size_t at) {
    return span[at];
  }

  template <class Span, class T>
  static PLIANT_INLINE void store(const Span& span, std::size_t at, const T& value) {
    span.store(at, value);
  }

  template <class Span, class Indices>
  static PLIANT_INLINE Vec4f gather(const Span& span, const Indices& indices, std::size_t at) {
    return span[indices[at]];
  }

  template <class Span, class Indices>
  static PLIANT_INLINE void scatter(const Span& span, const Indices& indices, std::size_t at,
                                    const Vec4f& value) {
    span.store(indices[at], value);
  }

  static PLIANT_INLINE float difference(float a, float b) {
    return float(std::int32_t(std::bit_cast<std::uint32_t>(a) - std::bit_cast<std::uint32_t>(b)));
  }
};

template <class Lanes>
using RealOf = typename Lanes::Real;

/// The same lanes on other rows.
template <class Lanes>
PLIANT_INLINE Lanes at_row(Lanes lanes, std::size_t row) {
  lanes.row = row;
  return lanes;
}

/// Lanes of which only some store their floats.
template <class Lanes, class Mask>
struct MaskedLanes : Lanes {
  Mask chosen;

  template <class Span>
  PLIANT_INLINE void store(const Span& span, std::size_t at, const RealOf<Lanes>& value) const {
    Lanes::store(span, at, any(!chosen) ? select(chosen, value, Lanes::load(span, at)) : value);
  }
};

/// `Count` floats for each row. A slice's lie together, column by column.
template <class Span, int Count>
struct Columns {
  Span values;

  static PLIANT_INLINE std::size_t index(std::size_t row, int column) {
    return (row / slice_rows * Count + column) * slice_rows + row % slice_rows;
  }

  template <class Lanes>
  PLIANT_INLINE RealOf<Lanes> number(const Lanes& lanes, int column) const {
    return lanes.load(values, index(lanes.row, column));
  }

  template <class Lanes>
  PLIANT_INLINE Vec3<RealOf<Lanes>> vector(const Lanes& lanes, int first) const {
    return {number(lanes, first), number(lanes, first + 1), number(lanes, first + 2)};
  }

  template <class Lanes>
  PLIANT_INLINE Mat3<RealOf<Lanes>> matrix(const Lanes& lanes, int first) const {
    return {vector(lanes, first), vector(lanes, first + 3), vector(lanes, first + 6)};
  }

  template <class Lanes>
  PLIANT_INLINE Mat3<RealOf<Lanes>> symmetric(const Lanes& lanes, int first) const {
    const auto along = vector(lanes, first), across = vector(lanes, first + 3);
    return full(Sym3<RealOf<Lanes>>{along.x, along.y, along.z, across.x, across.y, across.z});
  }

  template <class Lanes>
  PLIANT_INLINE void put(const Lanes& lanes, int column, const RealOf<Lanes>& value) const {
    lanes.store(values, index(lanes.row, column), value);
  }

  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, int first, const Vec3<T>& value) const {
    put(lanes, first, value.x);
    put(lanes, first + 1, value.y);
    put(lanes, first + 2, value.z);
  }

  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, int first, const Mat3<T>& value) const {
    put(lanes, first, value.x);
    put(lanes, first + 3, value.y);
    put(lanes, first + 6, value.z);
  }

  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, int first, const Sym3<T>& value) const {
    put(lanes, first, Vec3<T>{value.xx, value.yy, value.zz});
    put(lanes, first + 3, Vec3<T>{value.xy, value.xz, value.yz});
  }
};

/// Columns on their way to or from a device.
struct HostSpan {
  float* values;

  PLIANT_INLINE float operator[](std::size_t i) const { return values[i]; }
  PLIANT_INLINE void store(std::size_t i, float value) const { values[i] = value; }
};

template <int Count>
using HostColumns = Columns<HostSpan, Count>;

}  // namespace pliant
