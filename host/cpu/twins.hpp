#pragma once

// A number type of two SIMD batches. Finding eigenvectors is one long chain of roots and divisions, longer
// than a processor looks ahead, so it idles unless two such chains are written side by side. This has only
// the operations that `principal_strains` needs.

#include "cpu/small_arguments.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

struct TwinMask {
  xsimd::batch_bool<float> first, second;
};

struct Twins {
  Floats first, second;

  Twins() = default;
  PLIANT_INLINE Twins(const Floats& a, const Floats& b) : first(a), second(b) {}
  PLIANT_INLINE explicit Twins(double value) : first(float(value)), second(first) {}

#define PLIANT_TWIN_OPERATOR(Result, op)                                    \
  friend PLIANT_INLINE Result operator op(const Twins& a, const Twins& b) { \
    return {a.first op b.first, a.second op b.second};                      \
  }
  PLIANT_TWIN_OPERATOR(Twins, +)
  PLIANT_TWIN_OPERATOR(Twins, -)
  PLIANT_TWIN_OPERATOR(Twins, *)
  PLIANT_TWIN_OPERATOR(Twins, /)
  PLIANT_TWIN_OPERATOR(TwinMask, <)
  PLIANT_TWIN_OPERATOR(TwinMask, >)
#undef PLIANT_TWIN_OPERATOR

  friend PLIANT_INLINE Twins operator-(const Twins& a) { return {-a.first, -a.second}; }
  friend PLIANT_INLINE Twins abs(const Twins& a) { return {xsimd::abs(a.first), xsimd::abs(a.second)}; }
  friend PLIANT_INLINE Twins sqrt(const Twins& a) { return {xsimd::sqrt(a.first), xsimd::sqrt(a.second)}; }
  friend PLIANT_INLINE Twins log1p(const Twins& a) { return {xsimd::log1p(a.first), xsimd::log1p(a.second)}; }

  friend PLIANT_INLINE Twins max(const Twins& a, const Twins& b) {
    return {xsimd::max(a.first, b.first), xsimd::max(a.second, b.second)};
  }

  friend PLIANT_INLINE Twins select(const TwinMask& mask, const Twins& a, const Twins& b) {
    return {xsimd::select(mask.first, a.first, b.first), xsimd::select(mask.second, a.second, b.second)};
  }
};

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
