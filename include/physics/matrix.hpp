#pragma once

#include "physics/vector.hpp"

namespace pliant {

/// A 3x3 matrix as its three columns, the images of the x, y and z axes.
template <class T>
struct Mat3 {
  Vec3<T> x, y, z;

  PLIANT_INLINE Vec3<T>& column(int index) { return index == 0 ? x : index == 1 ? y : z; }
  PLIANT_INLINE const Vec3<T>& column(int index) const { return index == 0 ? x : index == 1 ? y : z; }
  PLIANT_INLINE T& operator()(int row, int col) { return column(col)[row]; }
  PLIANT_INLINE const T& operator()(int row, int col) const { return column(col)[row]; }
};

using Mat3f = Mat3<float>;
using Mat3d = Mat3<double>;

template <class T>
PLIANT_INLINE Mat3<T> diagonal(const Vec3<T>& d) {
  return {{d.x, T(0), T(0)}, {T(0), d.y, T(0)}, {T(0), T(0), d.z}};
}

template <class T>
PLIANT_INLINE Mat3<T> identity() {
  return diagonal(splat(T(1)));
}

template <class To, class From>
PLIANT_INLINE Mat3<To> cast(const Mat3<From>& a) {
  return {cast<To>(a.x), cast<To>(a.y), cast<To>(a.z)};
}

template <class T>
PLIANT_INLINE Mat3<T> operator+(const Mat3<T>& a, const Mat3<T>& b) {
  return {a.x + b.x, a.y + b.y, a.z + b.z};
}

template <class T>
PLIANT_INLINE Mat3<T> operator-(const Mat3<T>& a, const Mat3<T>& b) {
  return {a.x - b.x, a.y - b.y, a.z - b.z};
}

template <class T>
PLIANT_INLINE Mat3<T> operator*(const T& s, const Mat3<T>& a) {
  return {s * a.x, s * a.y, s * a.z};
}

template <class T>
PLIANT_INLINE Vec3<T> operator*(const Mat3<T>& a, const Vec3<T>& v) {
  return v.x * a.x + v.y * a.y + v.z * a.z;
}

template <class T>
PLIANT_INLINE Mat3<T> operator*(const Mat3<T>& a, const Mat3<T>& b) {
  return {a * b.x, a * b.y, a * b.z};
}

template <class T>
PLIANT_INLINE Mat3<T> transpose(const Mat3<T>& a) {
  return {{a.x.x, a.y.x, a.z.x}, {a.x.y, a.y.y, a.z.y}, {a.x.z, a.y.z, a.z.z}};
}

template <class T>
PLIANT_INLINE T trace(const Mat3<T>& a) {
  return a.x.x + a.y.y + a.z.z;
}

template <class T>
PLIANT_INLINE T determinant(const Mat3<T>& a) {
  return dot(a.x, cross(a.y, a.z));
}

/// a bᵀ.
template <class T>
PLIANT_INLINE Mat3<T> outer(const Vec3<T>& a, const Vec3<T>& b) {
  return {b.x * a, b.y * a, b.z * a};
}

/// The inverse, for a determinant well above `least` in size. It falls to zero with the determinant.
template <class T>
PLIANT_INLINE Mat3<T> damped_inverse(const Mat3<T>& a, float least) {
  const T d = determinant(a);
  return (d / (d * d + T(least * least))) *
         transpose(Mat3<T>{cross(a.y, a.z), cross(a.z, a.x), cross(a.x, a.y)});
}

/// The sum of the squares of the entries.
template <class T>
PLIANT_INLINE T squared_norm(const Mat3<T>& a) {
  return dot(a.x, a.x) + dot(a.y, a.y) + dot(a.z, a.z);
}

/// A diag(scales).
template <class T>
PLIANT_INLINE Mat3<T> scaled_columns(const Mat3<T>& a, const Vec3<T>& scales) {
  return {scales.x * a.x, scales.y * a.y, scales.z * a.z};
}

/// A symmetric 3x3 matrix.
template <class T>
struct Sym3 {
  T xx, yy, zz, xy, xz, yz;
};

template <class T>
PLIANT_INLINE Mat3<T> full(const Sym3<T>& s) {
  return {{s.xx, s.xy, s.xz}, {s.xy, s.yy, s.yz}, {s.xz, s.yz, s.zz}};
}

/// A B, where the product is known to be symmetric.
template <class T>
PLIANT_INLINE Sym3<T> symmetric_product(const Mat3<T>& a, const Mat3<T>& b) {
  const Mat3<T> rows = transpose(a);
  return {dot(rows.x, b.x), dot(rows.y, b.y), dot(rows.z, b.z),
          dot(rows.x, b.y), dot(rows.x, b.z), dot(rows.y, b.z)};
}

/// U diag(values) Uᵀ.
template <class T>
PLIANT_INLINE Sym3<T> from_principal(const Mat3<T>& axes, const Vec3<T>& values) {
  return symmetric_product(scaled_columns(axes, values), transpose(axes));
}

/// A right-handed frame whose y axis is the given unit vector (Duff et al. 2017, with the axes renamed).
template <class T>
PLIANT_INLINE Mat3<T> frame_around(const Vec3<T>& n) {
  const T s = sign_of(n.y);
  const T a = T(-1) / (s + n.y);
  const T b = n.z * n.x * a;
  return {{s + n.x * n.x * a, -n.x, b}, n, {s * b, -s * n.z, T(1) + s * n.z * n.z * a}};
}

}  // namespace pliant
