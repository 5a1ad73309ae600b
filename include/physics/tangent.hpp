#pragma once

// What an implicit step needs of a material: the stress at a trial motion, and how it changes with that.
//
// The motion is a matrix G that changes the elastic deformation gradient by G B. For a particle, G is the
// step times the velocity gradient and B = F; for a tetrahedron, G holds the moves of three edges and B is
// the inverse of their unstrained shape. The stress that does work on G is P Bᵀ, with P = τ F⁻ᵀ at the trial
// F and τ the Kirchhoff stress after the return map. For associative flow, P is the gradient of a potential.

#include "physics/dual.hpp"
#include "physics/stretching.hpp"

namespace pliant {

/// ∂(P Bᵀ)/∂G, in the frames where it is block diagonal (Stomakhin et al. 2012).
template <class T>
struct Tangent {
  Mat3<T> u, w;          ///< w = B V
  Sym3<T> normal;        ///< between the three stretches
  Vec3<T> shear, twist;  ///< for the symmetric and the skew change in the plane across each axis

  PLIANT_INLINE Mat3<T> operator()(const Mat3<T>& change) const {
    const Mat3<T> a = transpose(u) * change * w;
    Mat3<T> b = diagonal(full(normal) * Vec3<T>{a.x.x, a.y.y, a.z.z});
    PLIANT_UNROLL
    for (int k = 0; k < 3; ++k) {
      const int i = (k + 1) % 3, j = (k + 2) % 3;
      const T even = T(0.5) * shear[k] * (a(i, j) + a(j, i)), odd = T(0.5) * twist[k] * (a(i, j) - a(j, i));
      b(i, j) = even + odd;
      b(j, i) = even - odd;
    }
    return u * b * transpose(w);
  }

  /// The moduli of an isotropic material that is about as stiff.
  PLIANT_INLINE T mean_shear() const { return T(1.0 / 6) * sum(shear); }
  PLIANT_INLINE T mean_bulk() const {
    return T(1.0 / 9) * (normal.xx + normal.yy + normal.zz + T(2) * (normal.xy + normal.xz + normal.yz));
  }

  /// Drops the directions of negative stiffness, as conjugate gradients needs.
  PLIANT_INLINE void make_definite() {
    shear = max(shear, splat(T(0)));
    twist = max(twist, splat(T(0)));
    const Mat3<T> block =
        (T(1) / (abs(normal.xx) + abs(normal.yy) + abs(normal.zz) + T(1e-9))) * full(normal);
    const T minor = block.x.x * block.y.y - block.x.y * block.x.y;
    if (!any(min(min(block.x.x, minor), determinant(block)) < T(1e-6))) return;
    const SymmetricEigen<T> eigen = symmetric_eigen(normal);
    normal = from_principal(eigen.axes, max(eigen.values, splat(T(0))));
  }
};

template <class T>
struct Linearized {
  Mat3<T> stress;  ///< P Bᵀ
  Tangent<T> tangent;
  T largest_stress;
};

/// The principal Kirchhoff stresses after the return map, by the trial strains. Softening and failure wait
/// for the end of the step: either would give the step's equations more than one solution.
template <class T>
PLIANT_INLINE Vec3<Dual<T>> solved_stress(Material m, float step, const Vec3<T>& trial,
                                          const PlasticState<T>& before) {
  // A millionth of the softening, over a million times the strain, holds the strength where it is.
  const float slowing = m.hardening_modulus < 0 ? 0x1p20f : 1;
  m.hardening_modulus /= slowing;
  if (m.can_fail()) m.exhausted_strain = m.fracture_strain = float(unlimited / 2);
  PlasticState<Dual<T>> state{Dual<T>(T(slowing) * before.strain), Dual<T>(before.volume),
                              Dual<T>(before.damage)};
  Vec3<Dual<T>> strain = as_variables(trial);
  return_map(m, step, strain, state);
  return stiffening(m, state) * Elasticities::respond(m, strain).stress;
}

template <class T>
PLIANT_INLINE Linearized<T> linearize_solid(const Material& m, float step, const Mat3<T>& h,
                                            const Mat3<T>& reference, const Mat3<T>& motion,
                                            const PlasticState<T>& state, float least_strain,
                                            float crushed_stress = 0) {
  // Adding to F Fᵀ - I, and not to F, keeps the strain smooth in a tiny motion of a body that has turned.
  const Mat3<T> change = motion * reference;
  const Mat3<T> half = change + change * transpose(h + T(0.5) * change);
  const Sym3<T> s = stretch_excess(h);
  const Stretching<T> trial = stretching_of(
      h + change,
      Sym3<T>{s.xx + T(2) * half.x.x, s.yy + T(2) * half.y.y, s.zz + T(2) * half.z.z,
              s.xy + (half.x.y + half.y.x), s.xz + (half.x.z + half.z.x), s.yz + (half.y.z + half.z.y)},
      least_strain);

  const Vec3<Dual<T>> tau = solved_stress(m, step, trial.strain, state);
  const Vec3<T> stretch = each_expm1(trial.strain), stress{tau.x.value, tau.y.value, tau.z.value};
  const Vec3<T> inverse{T(1) / (T(1) + stretch.x), T(1) / (T(1) + stretch.y), T(1) / (T(1) + stretch.z)};
  const Vec3<T> p = times(stress, inverse);
  const auto across = [&](int i, int j) {
    return T(0.5) * (tau[i].slope[j] + tau[j].slope[i]) * inverse[i] * inverse[j];
  };
  const auto along = [&](int i) { return (tau[i].slope[i] - stress[i]) * inverse[i] * inverse[i]; };
  Tangent<T> tangent{
      trial.u, reference * trial.v, {along(0), along(1), along(2), across(0, 1), across(0, 2), across(1, 2)}};

  const Mat3<T> block = full(tangent.normal);
  const T least_gap = T(1e-3) * largest(abs(stretch)) + T(1e-12);
  PLIANT_UNROLL
  for (int k = 0; k < 3; ++k) {
    const int i = (k + 1) % 3, j = (k + 2) % 3;
    const T gap = stretch[i] - stretch[j];
    const auto equal = abs(gap) < least_gap;
    tangent.shear[k] = select(equal, T(0.5) * (block(i, i) + block(j, j)) - block(i, j),
                              (p[i] - p[j]) / select(equal, T(1), gap));
    tangent.twist[k] = (p[i] + p[j]) / (T(2) + stretch[i] + stretch[j]);
  }
  const Vec3<T> pushing = times(uncrushing(stress, trial.strain, least_strain, crushed_stress), inverse);
  return {scaled_columns(trial.u, pushing) * transpose(tangent.w), tangent, largest(abs(stress))};
}

/// The viscous stress is that of the volume at the start of the step, which keeps it linear in the motion.
template <class T>
PLIANT_INLINE Linearized<T> linearize_fluid(const Material& m, float step, const Mat3<T>& h,
                                            const Mat3<T>& motion, PlasticState<T> state) {
  const T growth = max(T(1.0 / 3) * trace(motion), T(-0.999));
  const T trial = T(3) * (log1p(h.x.x) + log1p(growth));
  const auto is_pressed = trial + max(state.volume, T(0)) <= T(0);
  const T strain = open_or_close_gaps(trial, T(0), state.volume);
  const T tension = T(m.lambda) * strain / (T(1) + growth);
  const T bulk = select(is_pressed, T(m.lambda) * (T(1) - T(1.0 / 3) * strain) / square(T(1) + growth), T(0));
  const T viscous = T(m.viscosity / step) * square(T(1) + h.x.x) * (T(1) + h.x.x);
  const T along = bulk + T(2) * viscous;
  return {diagonal(splat(tension)) + viscous * (motion + transpose(motion)),
          {identity<T>(),
           identity<T>(),
           {along, along, along, bulk, bulk, bulk},
           splat(T(2) * viscous),
           splat(T(0))},
          abs(tension)};
}

}  // namespace pliant
