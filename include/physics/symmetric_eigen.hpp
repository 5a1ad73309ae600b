#pragma once

// The eigenvectors of a symmetric 3x3 matrix without iteration or branches. Of three eigenvalues one is
// always well apart from the others, relative to their spread, so its vector follows accurately from the
// characteristic cubic. The other two are then one exact Jacobi rotation in the plane across it, which stays
// accurate when they coincide (after Scherzinger and Dohrmann 2008).

#include "physics/matrix.hpp"

namespace pliant {

/// A = axes diag(values) axesᵀ. The axes are a rotation; the values are in no particular order.
template <class T>
struct SymmetricEigen {
  Mat3<T> axes;
  Vec3<T> values;
};

/// A rotation in a plane, and the half gap between the eigenvalues that it finds.
template <class T>
struct PlaneRotation {
  T cosine, sine;
  T half_gap;  ///< the value along (cosine, sine) less the mean of the two
};

/// The smaller turn that makes [[m + h, b], [b, m - h]] diagonal, for entries of order one or less.
template <class T>
PLIANT_INLINE PlaneRotation<T> jacobi_rotation(const T& h, const T& b) {
  const T radius = sqrt(h * h + b * b);
  // The floor is so far above the root of the least float that flushing b² to zero cannot stretch the turn.
  const T along = abs(h) + radius + T(1e-15);
  const T inverse = T(1) / sqrt(along * along + b * b);
  const T side = sign_of(h);
  return {along * inverse, side * b * inverse, side * radius};
}

/// The largest root of β³ - 3β = 2r for r in [0, 1]: Hermite's cubic through the two ends, where β is √3 and
/// 2 with slopes 1/3 and 2/9, then one Newton step.
template <class T>
PLIANT_INLINE T largest_cubic_root(const T& r) {
  constexpr double root3 = 1.7320508075688772;
  constexpr double rise = 2 - root3;
  const T guess = T(root3) + r * (T(1.0 / 3) + r * (T(3 * rise - 8.0 / 9) + r * T(5.0 / 9 - 2 * rise)));
  return guess - (guess * (guess * guess - T(3)) - T(2) * r) / (T(3) * guess * guess - T(3));
}

/// Accurate to a few float roundings of the largest entry, for entries between 1e-12 and 1e18. Smaller ones
/// count as zero.
template <class T>
PLIANT_INLINE SymmetricEigen<T> symmetric_eigen(const Sym3<T>& a) {
  // B is the deviator scaled to |B|² = 6. Forming it from differences keeps it free of trace.
  const T third(1.0 / 3);
  const T dx = third * ((a.xx - a.yy) + (a.xx - a.zz));
  const T dy = third * ((a.yy - a.xx) + (a.yy - a.zz));
  const T spread =
      sqrt(third * (dx * dx + dy * dy + dx * dy + a.xy * a.xy + a.xz * a.xz + a.yz * a.yz) + T(1e-36));
  const T scale = T(1) / spread;
  const Sym3<T> b{scale * dx, scale * dy, -scale * (dx + dy), scale * a.xy, scale * a.xz, scale * a.yz};

  const T r = T(0.5) * determinant(full(b));
  const T apart = sign_of(r) * largest_cubic_root(abs(r));

  // The adjugate of B - β I is a multiple, between 6 and 9, of n nᵀ. Take its longest column.
  const T xx = b.xx - apart, yy = b.yy - apart, zz = b.zz - apart;
  const Mat3<T> adjugate =
      full(Sym3<T>{yy * zz - b.yz * b.yz, xx * zz - b.xz * b.xz, xx * yy - b.xy * b.xy,
                   b.xz * b.yz - b.xy * zz, b.xy * b.yz - b.xz * yy, b.xy * b.xz - b.yz * xx});
  const Vec3<T> longer = select(adjugate.x.x > adjugate.y.y, adjugate.x, adjugate.y);
  const Mat3<T> frame =
      frame_around(normalized(select(adjugate.z.z > max(adjugate.x.x, adjugate.y.y), adjugate.z, longer)));

  const Vec3<T> image = full(b) * frame.x;
  const T others = T(-0.5) * apart;
  const PlaneRotation<T> turn = jacobi_rotation(dot(frame.x, image) - others, dot(frame.z, image));
  const T mean = third * (a.xx + a.yy + a.zz);
  return {{turn.cosine * frame.x + turn.sine * frame.z, frame.y, turn.cosine * frame.z - turn.sine * frame.x},
          splat(mean) + spread * Vec3<T>{others + turn.half_gap, apart, others - turn.half_gap}};
}

}  // namespace pliant
