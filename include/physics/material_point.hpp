#pragma once

// One step of the material at one point.
//
// The elastic deformation gradient F is kept as H = F - I. A float holds 1 + ε only to 1e-7, which is more
// than a stiff material strains in a step; it holds ε itself to seven digits.
//
// All models are isotropic, so they need only the eigenvectors U of F Fᵀ and not a whole SVD: the stress is
// U diag(τ) Uᵀ, and plastic flow multiplies F from the left by U diag(exp Δε) Uᵀ. An inverted F acts as its
// mirror image.

#include "physics/fluid.hpp"
#include "physics/return_map.hpp"
#include "physics/symmetric_eigen.hpp"

namespace pliant {

template <class T>
struct Response {
  Sym3<T> stress;  ///< Kirchhoff, Pa
  T wave_speed;    ///< m/s
  T diffusivity;   ///< of momentum, by viscosity, m²/s
};

/// F Fᵀ - I for F = I + H.
template <class T>
PLIANT_INLINE Sym3<T> stretch_excess(const Mat3<T>& h) {
  const Sym3<T> s = symmetric_product(h, transpose(h));
  return {s.xx + T(2) * h.x.x,    s.yy + T(2) * h.y.y,    s.zz + T(2) * h.z.z,
          s.xy + (h.x.y + h.y.x), s.xz + (h.x.z + h.z.x), s.yz + (h.y.z + h.z.y)};
}

/// The principal directions and logarithmic strains, from F Fᵀ - I. Stretches under 1e-3 count as 1e-3.
template <class T>
PLIANT_INLINE SymmetricEigen<T> principal_strains(const Sym3<T>& excess) {
  const SymmetricEigen<T> eigen = symmetric_eigen(excess);
  return {eigen.axes, T(0.5) * each_log1p(max(eigen.values, splat(T(-0.999999))))};
}

template <class T>
PLIANT_INLINE SymmetricEigen<T> principal_strains(const Mat3<T>& h) {
  return principal_strains(stretch_excess(h));
}

/// The H of (I + change) (I + h).
template <class T>
PLIANT_INLINE Mat3<T> compose(const Mat3<T>& change, const Mat3<T>& h) {
  return h + (change + change * h);
}

/// A fluid forgets its shape: its H is a multiple of I.
template <class T>
PLIANT_INLINE Response<T> update_fluid(const Material& m, float step, const Mat3<T>& gradient, Mat3<T>& h,
                                       PlasticState<T>& state) {
  const T trial = h.x.x + (T(1) + h.x.x) * T(step / 3) * trace(gradient);
  const T volume_strain = open_or_close_gaps(T(3) * log1p(max(trial, T(-0.999))), T(0), state.volume);
  const T stretch = expm1(T(1.0 / 3) * volume_strain);
  h = diagonal(splat(stretch));
  const T volume_ratio = square(T(1) + stretch) * (T(1) + stretch);
  return {Fluid::stress(m, volume_strain, volume_ratio, gradient),
          sqrt(T(m.lambda * m.inverse_density) * (T(1) - volume_strain)),
          T(m.viscosity * m.inverse_density) * volume_ratio};
}

/// At elastic strains that the return map has passed.
template <class T>
PLIANT_INLINE PrincipalResponse<T> solid_response(const Material& m, const Vec3<T>& strain,
                                                  const PlasticState<T>& state) {
  const PrincipalResponse<T> response = Elasticities::respond(m, strain);
  const T factor = stiffening(m, state);
  // Stress of either sign stiffens some wave.
  return {factor * response.stress, factor * (response.modulus + largest(abs(response.stress)))};
}

/// The second half of a solid's update: `h` is the trial state and `trial` its principal strains.
template <class T>
PLIANT_INLINE Response<T> relax_solid(const Material& m, float step, const SymmetricEigen<T>& trial,
                                      Mat3<T>& h, PlasticState<T>& state) {
  Vec3<T> strain = trial.values;
  if (m.plasticity != Plasticity::none || m.can_fail()) {
    return_map(m, step, strain, state);
    const Vec3<T> change = strain - trial.values;
    if (any(largest(abs(change)) > T(0)))
      h = compose(full(from_principal(trial.axes, each_expm1(change))), h);
  }
  const PrincipalResponse<T> response = solid_response(m, strain, state);
  return {from_principal(trial.axes, response.stress), sqrt(T(m.inverse_density) * response.modulus), T(0)};
}

/// Deforms the point at the velocity gradient for `step` seconds (Wang 2020, equations 3.23 and 3.24), and
/// returns its response afterwards. A step of zero gives the response of the present state.
template <class T>
PLIANT_INLINE Response<T> update_point(const Material& m, float step, const Mat3<T>& gradient, Mat3<T>& h,
                                       PlasticState<T>& state) {
  if (m.elasticity == Elasticity::fluid) return update_fluid(m, step, gradient, h, state);
  h = compose(T(step) * gradient, h);
  return relax_solid(m, step, principal_strains(h), h, state);
}

/// Per unit of rest volume.
template <class T>
PLIANT_INLINE T elastic_energy(const Material& m, const Mat3<T>& h, const PlasticState<T>& state) {
  if (m.elasticity == Elasticity::fluid) return Fluid::energy(m, T(3) * log1p(h.x.x));
  return stiffening(m, state) * Elasticities::energy(m, principal_strains(h).values);
}

}  // namespace pliant
