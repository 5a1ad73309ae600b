#pragma once

#include "physics/matrix.hpp"

namespace pliant {

/// A turn by θ about the unit vector n has vector = n sin(θ/2) and scalar = cos(θ/2).
template <class T>
struct Quaternion {
  Vec3<T> vector;
  T scalar;
};

template <class T>
PLIANT_INLINE Quaternion<T> no_turn() {
  return {splat(T(0)), T(1)};
}

/// b and then a.
template <class T>
PLIANT_INLINE Quaternion<T> operator*(const Quaternion<T>& a, const Quaternion<T>& b) {
  return {a.scalar * b.vector + b.scalar * a.vector + cross(a.vector, b.vector),
          a.scalar * b.scalar - dot(a.vector, b.vector)};
}

template <class T>
PLIANT_INLINE Quaternion<T> conjugate(const Quaternion<T>& a) {
  return {-a.vector, a.scalar};
}

template <class T>
PLIANT_INLINE T squared_norm(const Quaternion<T>& a) {
  return dot(a.vector, a.vector) + a.scalar * a.scalar;
}

template <class T>
PLIANT_INLINE Quaternion<T> normalized(const Quaternion<T>& a) {
  const T scale = T(1) / sqrt(squared_norm(a));
  return {scale * a.vector, scale * a.scalar};
}

/// Turned further by 2 atan(|r| / 2) about r, which is |r| for small turns (Cayley's map). It is left longer
/// than 1.
template <class T>
PLIANT_INLINE Quaternion<T> turned_by(const Vec3<T>& r, const Quaternion<T>& a) {
  const Vec3<T> half = T(0.5) * r;
  return {a.vector + a.scalar * half + cross(half, a.vector), a.scalar - dot(half, a.vector)};
}

/// The rotation, times the squared norm.
template <class T>
PLIANT_INLINE Mat3<T> matrix_of(const Quaternion<T>& a) {
  const Vec3<T> v = a.vector, twice = v + v, skew = a.scalar * twice;
  const T common = a.scalar * a.scalar - dot(v, v), xy = twice.x * v.y, xz = twice.x * v.z,
          yz = twice.y * v.z;
  return {{common + twice.x * v.x, xy + skew.z, xz - skew.y},
          {xy - skew.z, common + twice.y * v.y, yz + skew.x},
          {xz + skew.y, yz - skew.x, common + twice.z * v.z}};
}

/// The vector a for which A - Aᵀ is a ×. Of a rotation it is 2 n sin θ.
template <class T>
PLIANT_INLINE Vec3<T> axial(const Mat3<T>& a) {
  return {a.y.z - a.z.y, a.z.x - a.x.z, a.x.y - a.y.x};
}

/// Of a rotation. Each column of 4 q qᵀ is linear in the matrix, and the longest is taken.
template <class T>
PLIANT_INLINE Quaternion<T> quaternion_of(const Mat3<T>& r) {
  const T ww = T(1) + trace(r), xy = r.x.y + r.y.x, xz = r.x.z + r.z.x, yz = r.y.z + r.z.y;
  const Vec3<T> along = T(2) * Vec3<T>{r.x.x, r.y.y, r.z.z} + splat(T(2) - ww), wv = axial(r);
  Quaternion<T> best{wv, ww};
  T size = ww;
  const Mat3<T> columns = full(Sym3<T>{along.x, along.y, along.z, xy, xz, yz});
  PLIANT_UNROLL
  for (int axis = 0; axis < 3; ++axis) {
    const auto longer = along[axis] > size;
    best = {select(longer, columns.column(axis), best.vector), select(longer, wv[axis], best.scalar)};
    size = max(size, along[axis]);
  }
  return normalized(best);
}

}  // namespace pliant
