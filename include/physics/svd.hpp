#pragma once

// The 3x3 singular value and polar decompositions, without branches. V starts as the eigenvectors of AᵀA.
// Squaring loses the small singular values, so one sweep of one-sided Jacobi rotations on A V restores them,
// and U comes from a QR factorisation by Givens rotations, which is orthogonal at any rank.

#include "physics/symmetric_eigen.hpp"

namespace pliant {

/// A = u diag(sigma) vᵀ. Both u and v are rotations and sigma.x ≥ sigma.y ≥ |sigma.z|, so sigma.z has the
/// sign of det A.
template <class T>
struct Svd {
  Mat3<T> u;
  Vec3<T> sigma;
  Mat3<T> v;
};

/// A = rotation stretch, with det rotation = +1 even where A is inverted.
template <class T>
struct Polar {
  Mat3<T> rotation;
  Sym3<T> stretch;
};

namespace svd_detail {

template <class V, class T>
PLIANT_INLINE void rotate(V& a, V& b, const T& cosine, const T& sine) {
  const V turned = cosine * a + sine * b;
  b = cosine * b - sine * a;
  a = turned;
}

/// Makes columns I and J of B = A V orthogonal with the longer one first, and turns V to match.
template <int I, int J, class T>
PLIANT_INLINE void orthogonalize(Mat3<T>& b, Mat3<T>& v) {
  const T first = dot(b.column(I), b.column(I));
  const T second = dot(b.column(J), b.column(J));
  const T scale = T(1) / (first + second + T(1e-30));
  const PlaneRotation<T> turn =
      jacobi_rotation(T(0.5) * scale * (first - second), scale * dot(b.column(I), b.column(J)));
  // A further quarter turn swaps the two.
  const auto swap = first < second;
  const T cosine = select(swap, -turn.sine, turn.cosine);
  const T sine = select(swap, turn.cosine, turn.sine);
  rotate(b.column(I), b.column(J), cosine, sine);
  rotate(v.column(I), v.column(J), cosine, sine);
}

/// Clears entry (J, I) of R, which is given by its rows, and turns U so that U R stays the same.
template <int I, int J, class T>
PLIANT_INLINE void eliminate(Mat3<T>& rows, Mat3<T>& u) {
  const T keep = rows.column(I)[I];
  const T clear = rows.column(J)[I];
  const T size = keep * keep + clear * clear;
  const auto negligible = size < T(1e-30);
  const T inverse = T(1) / sqrt(max(size, T(1e-30)));
  const T cosine = select(negligible, T(1), keep * inverse);
  const T sine = select(negligible, T(0), clear * inverse);
  rotate(rows.column(I), rows.column(J), cosine, sine);
  rotate(u.column(I), u.column(J), cosine, sine);
}

}  // namespace svd_detail

template <class T>
PLIANT_INLINE Svd<T> svd(const Mat3<T>& matrix) {
  using namespace svd_detail;
  const T size = max(largest(max(max(abs(matrix.x), abs(matrix.y)), abs(matrix.z))), T(1e-37));
  const Mat3<T> a = (T(1) / size) * matrix;

  Mat3<T> v = symmetric_eigen(symmetric_product(transpose(a), a)).axes;
  Mat3<T> b = a * v;
  orthogonalize<0, 1>(b, v);
  orthogonalize<0, 2>(b, v);
  orthogonalize<1, 2>(b, v);

  Mat3<T> u = identity<T>();
  Mat3<T> rows = transpose(b);
  eliminate<0, 1>(rows, u);
  eliminate<0, 2>(rows, u);
  eliminate<1, 2>(rows, u);

  // Equal values can come out a rounding apart in the wrong order.
  const T middle = clamp(rows.y.y, T(0), rows.x.x);
  return {u, size * Vec3<T>{rows.x.x, middle, clamp(rows.z.z, -middle, middle)}, v};
}

template <class T>
PLIANT_INLINE Polar<T> polar(const Mat3<T>& matrix) {
  const Svd<T> parts = svd(matrix);
  return {parts.u * transpose(parts.v), from_principal(parts.v, parts.sigma)};
}

}  // namespace pliant
