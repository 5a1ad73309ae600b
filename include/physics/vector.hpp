#pragma once

#include "physics/scalar.hpp"

namespace pliant {

template <class T>
struct Vec3 {
  T x, y, z;

  PLIANT_INLINE T& operator[](int axis) { return axis == 0 ? x : axis == 1 ? y : z; }
  PLIANT_INLINE const T& operator[](int axis) const { return axis == 0 ? x : axis == 1 ? y : z; }
};

using Vec3f = Vec3<float>;
using Vec3d = Vec3<double>;
using Vec3i = Vec3<int>;

template <class T>
PLIANT_INLINE Vec3<T> splat(T a) {
  return {a, a, a};
}

template <class To, class From>
PLIANT_INLINE Vec3<To> cast(const Vec3<From>& a) {
  return {To(a.x), To(a.y), To(a.z)};
}

template <class T>
PLIANT_INLINE Vec3<T> operator+(const Vec3<T>& a, const Vec3<T>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class T>
PLIANT_INLINE Vec3<T> operator-(const Vec3<T>& a, const Vec3<T>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class T>
PLIANT_INLINE Vec3<T> operator-(const Vec3<T>& a) {
  return {-a.x, -a.y, -a.z};
}

template <class T>
PLIANT_INLINE Vec3<T> operator*(T s, const Vec3<T>& a) {
  return {s * a.x, s * a.y, s * a.z};
}

/// The product axis by axis.
template <class T>
PLIANT_INLINE Vec3<T> times(const Vec3<T>& a, const Vec3<T>& b) {
  return {a.x * b.x, a.y * b.y, a.z * b.z};
}

template <class T>
PLIANT_INLINE T dot(const Vec3<T>& a, const Vec3<T>& b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

template <class T>
PLIANT_INLINE Vec3<T> cross(const Vec3<T>& a, const Vec3<T>& b) {
  return {a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

template <class T>
PLIANT_INLINE T length(const Vec3<T>& a) {
  return sqrt(dot(a, a));
}

template <class T>
PLIANT_INLINE Vec3<T> normalized(const Vec3<T>& a) {
  return (T(1) / length(a)) * a;
}

template <class T>
PLIANT_INLINE T sum(const Vec3<T>& a) {
  return a.x + a.y + a.z;
}

template <class T>
PLIANT_INLINE T largest(const Vec3<T>& a) {
  return max(max(a.x, a.y), a.z);
}

template <class T>
PLIANT_INLINE T smallest(const Vec3<T>& a) {
  return min(min(a.x, a.y), a.z);
}

template <class T>
PLIANT_INLINE Vec3<T> min(const Vec3<T>& a, const Vec3<T>& b) {
  return {min(a.x, b.x), min(a.y, b.y), min(a.z, b.z)};
}

template <class T>
PLIANT_INLINE Vec3<T> max(const Vec3<T>& a, const Vec3<T>& b) {
  return {max(a.x, b.x), max(a.y, b.y), max(a.z, b.z)};
}

template <class T>
PLIANT_INLINE Vec3<T> abs(const Vec3<T>& a) {
  return {abs(a.x), abs(a.y), abs(a.z)};
}

template <class T>
PLIANT_INLINE Vec3<T> each_expm1(const Vec3<T>& a) {
  return {expm1(a.x), expm1(a.y), expm1(a.z)};
}

template <class T>
PLIANT_INLINE Vec3<T> each_log1p(const Vec3<T>& a) {
  return {log1p(a.x), log1p(a.y), log1p(a.z)};
}

template <class Mask, class T>
PLIANT_INLINE Vec3<T> select(const Mask& condition, const Vec3<T>& a, const Vec3<T>& b) {
  return {select(condition, a.x, b.x), select(condition, a.y, b.y), select(condition, a.z, b.z)};
}

}  // namespace pliant
