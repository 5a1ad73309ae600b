#pragma once

// Both frames of a deformation, for material that may be crushed flat or turned inside out (after Irving et
// al. 2004). The strains come from F Fᵀ - I and so keep their precision when they are small, which those of
// an SVD of F would not.

#include "physics/material_point.hpp"

namespace pliant {

/// F = u diag(exp strain) vᵀ, unless a strain has been raised to the least allowed. Both are rotations.
template <class T>
struct Stretching {
  Mat3<T> u, v;
  Vec3<T> strain;
};

/// An axis that is shorter than `least_strain` allows, or reversed, is given that strain.
template <class T>
PLIANT_INLINE Stretching<T> stretching_of(const Mat3<T>& h, const Sym3<T>& excess, float least_strain) {
  const SymmetricEigen<T> eigen = principal_strains(excess);
  const Mat3<T> scaled = eigen.axes + transpose(h) * eigen.axes;
  Mat3<T> unit;
  PLIANT_UNROLL
  for (int i = 0; i < 3; ++i)
    unit.column(i) = (T(1) / sqrt(dot(scaled.column(i), scaled.column(i)) + T(1e-30))) * scaled.column(i);

  // The shortest axis may have no length to tell its direction by.
  const Vec3<T>& e = eigen.values;
  Stretching<T> result{eigen.axes,
                       {select(e.x <= min(e.y, e.z), cross(unit.y, unit.z), unit.x),
                        select(e.y < e.x && e.y <= e.z, cross(unit.z, unit.x), unit.y),
                        select(e.z < min(e.x, e.y), cross(unit.x, unit.y), unit.z)}};
  PLIANT_UNROLL
  for (int i = 0; i < 3; ++i) {
    result.strain[i] =
        select(dot(scaled.column(i), result.v.column(i)) < T(0), T(least_strain), max(e[i], T(least_strain)));
  }
  return result;
}

/// The principal stresses, with `crushed_stress` along each axis that has the least strain, unless that is
/// zero. The material's own stress there depends on the other axes, and can pull an inverted element further
/// in.
template <class T>
PLIANT_INLINE Vec3<T> uncrushing(Vec3<T> stress, const Vec3<T>& strain, float least_strain,
                                 float crushed_stress) {
  PLIANT_UNROLL
  for (int i = 0; i < 3; ++i) {
    if (crushed_stress != 0) stress[i] = select(strain[i] <= T(least_strain), T(crushed_stress), stress[i]);
  }
  return stress;
}

}  // namespace pliant
