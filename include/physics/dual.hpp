#pragma once

// A number with its derivatives by three variables. Physics that is run on it differentiates itself, so a
// material needs no tangent of its own.

#include <type_traits>

#include "physics/vector.hpp"

namespace pliant {

template <class T>
struct Dual {
  T value;
  Vec3<T> slope;

  Dual() = default;
  PLIANT_INLINE Dual(const T& number, const Vec3<T>& derivatives) : value(number), slope(derivatives) {}

  PLIANT_INLINE explicit Dual(const T& constant) requires(!std::is_arithmetic_v<T>)
      : Dual(constant, splat(T(0))) {}

  template <class Constant>
  PLIANT_INLINE explicit Dual(Constant constant) requires std::is_arithmetic_v<Constant>
      : Dual(T(constant), splat(T(0))) {}
};

/// The three variables themselves.
template <class T>
PLIANT_INLINE Vec3<Dual<T>> as_variables(const Vec3<T>& a) {
  const T zero(0), one(1);
  return {{a.x, {one, zero, zero}}, {a.y, {zero, one, zero}}, {a.z, {zero, zero, one}}};
}

template <class T>
PLIANT_INLINE Dual<T> operator+(const Dual<T>& a, const Dual<T>& b) {
  return {a.value + b.value, a.slope + b.slope};
}

template <class T>
PLIANT_INLINE Dual<T> operator-(const Dual<T>& a, const Dual<T>& b) {
  return {a.value - b.value, a.slope - b.slope};
}

template <class T>
PLIANT_INLINE Dual<T> operator-(const Dual<T>& a) {
  return {-a.value, -a.slope};
}

template <class T>
PLIANT_INLINE Dual<T> operator*(const Dual<T>& a, const Dual<T>& b) {
  return {a.value * b.value, a.value * b.slope + b.value * a.slope};
}

template <class T>
PLIANT_INLINE Dual<T> operator/(const Dual<T>& a, const Dual<T>& b) {
  const T inverse = T(1) / b.value, ratio = a.value * inverse;
  return {ratio, inverse * (a.slope - ratio * b.slope)};
}

template <class T>
PLIANT_INLINE auto operator<(const Dual<T>& a, const Dual<T>& b) {
  return a.value < b.value;
}

template <class T>
PLIANT_INLINE auto operator>(const Dual<T>& a, const Dual<T>& b) {
  return a.value > b.value;
}

template <class T>
PLIANT_INLINE auto operator>=(const Dual<T>& a, const Dual<T>& b) {
  return a.value >= b.value;
}

template <class Mask, class T>
PLIANT_INLINE Dual<T> select(const Mask& condition, const Dual<T>& a, const Dual<T>& b) {
  return {select(condition, a.value, b.value), select(condition, a.slope, b.slope)};
}

// At a tie these two take the second, which in a return map is the constant that means no flow. So a point
// that sits on its yield surface shows its elastic stiffness.

template <class T>
PLIANT_INLINE Dual<T> min(const Dual<T>& a, const Dual<T>& b) {
  return select(a < b, a, b);
}

template <class T>
PLIANT_INLINE Dual<T> max(const Dual<T>& a, const Dual<T>& b) {
  return select(a > b, a, b);
}

template <class T>
PLIANT_INLINE Dual<T> sqrt(const Dual<T>& a) {
  const T root = sqrt(a.value);
  return {root, (T(0.5) / max(root, T(1e-18))) * a.slope};
}

template <class T>
PLIANT_INLINE Dual<T> exp(const Dual<T>& a) {
  const T power = exp(a.value);
  return {power, power * a.slope};
}

template <class T>
PLIANT_INLINE Dual<T> expm1(const Dual<T>& a) {
  const T less_one = expm1(a.value);
  return {less_one, (less_one + T(1)) * a.slope};
}

}  // namespace pliant
