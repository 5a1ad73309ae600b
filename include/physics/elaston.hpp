#pragma once

// The energy of an elaston (Martin et al. 2010, equation 2 of the notes): W = V/2 Σ εₖ : C : εₖ. The first of
// the four strains is the membrane strain. The others are the bending strains: its changes along three axes,
// each scaled by the elaston's extent h / √12, so that all four count alike.

#include "physics/svd.hpp"
#include "physics/von_mises.hpp"

namespace pliant {

/// A mean over an elaston, and its changes along the three scaled axes.
template <class T>
struct Moments {
  Mat3<T> of[4];
};

template <class T>
PLIANT_INLINE Mat3<T> symmetric_part(const Mat3<T>& a) {
  return T(0.5) * (a + transpose(a));
}

/// The rotation R of the mean deformation gradient, and all that says how the strains change.
template <class T>
struct Corotation {
  Mat3<T> rotation;
  Moments<T> turned;  ///< Rᵀ times the deformation gradient's moments. The first is the stretch S
  Mat3<T> turning;    ///< (tr S - S)⁻¹, which takes the skew part of Rᵀ δF to the turn of R

  /// From changes of the gradients to those of the strains. A turn along a straight line stretches by half
  /// its square, and `foresight` times that is added.
  PLIANT_INLINE Moments<T> strain_change(const Moments<T>& change, float foresight = 0) const {
    Moments<T> result;
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) result.of[k] = transpose(rotation) * change.of[k];
    const Mat3<T>& a = result.of[0];
    const Vec3<T> turn = turning * Vec3<T>{a.y.z - a.z.y, a.z.x - a.x.z, a.x.y - a.y.x};
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) result.of[k] = symmetric_part(result.of[k] - crossed(turn, turned.of[k]));
    if (foresight > 0)
      result.of[0] = result.of[0] + T(foresight / 2) * (diagonal(splat(dot(turn, turn))) - outer(turn, turn));
    return result;
  }

  /// The transpose of that: from stresses to the derivatives of their work by the gradients. The paper holds
  /// R fixed, which leaves a bent elaston with a torque.
  PLIANT_INLINE Moments<T> pull_back(Moments<T> stress) const {
    Vec3<T> torque = splat(T(0));
    PLIANT_UNROLL
    for (int k = 0; k < 12; ++k)
      torque = torque + cross(turned.of[k / 3].column(k % 3), stress.of[k / 3].column(k % 3));
    stress.of[0] = stress.of[0] - crossed(turning * torque, identity<T>());
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) stress.of[k] = rotation * stress.of[k];
    return stress;
  }

  static PLIANT_INLINE Mat3<T> crossed(const Vec3<T>& v, const Mat3<T>& a) {
    return {cross(v, a.x), cross(v, a.y), cross(v, a.z)};
  }
};

/// Two stretches whose sum is less than this hardly determine the rotation about the third axis.
inline constexpr float least_stretch_sum = 0.2f;

/// From the moments of the displacement's gradient, gives those of the strain.
template <class T>
PLIANT_INLINE Corotation<T> corotate(const Moments<T>& gradient, Moments<T>& strain) {
  const Mat3<T>& h = gradient.of[0];
  const Svd<T> parts = svd(identity<T>() + h);
  const auto inverse_axes = [&](const Vec3<T>& values) {
    const Vec3<T> safe = max(values, splat(T(least_stretch_sum)));
    return full(from_principal(parts.v, Vec3<T>{T(1) / safe.x, T(1) / safe.y, T(1) / safe.z}));
  };
  Corotation<T> result;
  result.rotation = parts.u * transpose(parts.v);
  result.turning = inverse_axes(splat(sum(parts.sigma)) - parts.sigma);
  result.turned.of[0] = full(from_principal(parts.v, parts.sigma));
  // S - I = (S + I)⁻¹ (FᵀF - I) keeps the digits of a small strain.
  const Mat3<T> fine =
      symmetric_part(inverse_axes(parts.sigma + splat(T(1))) * (h + transpose(h) + transpose(h) * h));
  const Mat3<T> plain = result.turned.of[0] - identity<T>();
  const auto is_upright = parts.sigma.z > T(0);
  strain.of[0] = {select(is_upright, fine.x, plain.x), select(is_upright, fine.y, plain.y),
                  select(is_upright, fine.z, plain.z)};
  PLIANT_UNROLL
  for (int k = 1; k < 4; ++k) {
    result.turned.of[k] = transpose(result.rotation) * gradient.of[k];
    strain.of[k] = symmetric_part(result.turned.of[k]);
  }
  return result;
}

/// Hooke's law, times a weight.
template <class T>
PLIANT_INLINE Moments<T> elaston_stress(const Material& m, const T& weight, Moments<T> strain) {
  PLIANT_UNROLL
  for (int k = 0; k < 4; ++k) {
    strain.of[k] =
        (weight * T(2 * m.mu)) * strain.of[k] + diagonal(splat(weight * T(m.lambda) * trace(strain.of[k])));
  }
  return strain;
}

/// The part of a stress that pulls. A taut strand or sheet resists moving sideways by it.
template <class T>
PLIANT_INLINE Sym3<T> tension_of(const Mat3<T>& stress) {
  const SymmetricEigen<T> parts =
      symmetric_eigen(Sym3<T>{stress.x.x, stress.y.y, stress.z.z, stress.y.x, stress.z.x, stress.z.y});
  return from_principal(parts.axes, max(parts.values, splat(T(0))));
}

/// Additive plasticity (equation 1, after O'Brien et al. 2002). The elaston yields when the mean square of
/// its von Mises stress reaches that of the strength. Its volume shrinks by `shrinkage` times the gain in
/// equivalent plastic strain, which is returned.
template <class T>
PLIANT_INLINE T yield_elaston(const Material& m, float step, const Moments<T>& total, const T& past_strain,
                              const T& shrinkage, Moments<T>& plastic) {
  const auto shear_of = [&](int k) {
    const Mat3<T> elastic = total.of[k] - plastic.of[k];
    return elastic - diagonal(splat(T(1.0 / 3) * trace(elastic)));
  };
  T squares(0);
  PLIANT_UNROLL
  for (int k = 0; k < 4; ++k) squares = squares + squared_norm(shear_of(k));
  const T shear = sqrt(T(2.0 / 3) * squares);
  const T excess = max(T(3 * m.mu) * shear - hardened(m, m.yield_stress, past_strain), T(0));
  const float share = m.flow_rate < float(unlimited) ? m.flow_rate * step / (1 + m.flow_rate * step) : 1;
  const T flow = excess * T(share / (3 * m.mu + m.hardening_modulus)), part = flow / max(shear, T(1e-30));

  // A flow without trace would still shrink a shape that is already stretched. This one keeps its volume.
  const Mat3<T> shape = identity<T>() + total.of[0], change = part * shear_of(0);
  plastic.of[0] =
      plastic.of[0] +
      (change - (T(1.0 / 3) * (trace(damped_inverse(shape, 1e-3f) * change) + shrinkage * flow)) * shape);
  PLIANT_UNROLL
  for (int k = 1; k < 4; ++k) plastic.of[k] = plastic.of[k] + part * shear_of(k);
  return flow;
}

}  // namespace pliant
