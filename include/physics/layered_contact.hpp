#pragma once

// Layers of cloth as a continuum that resists being pressed together and sheared (Wang 2020, equations 4.34
// to 4.36, after Jiang et al. 2017). With r the stretch across the layers and s their shear,
// ψ = k/3 (1 - r)³ + γ/2 |s|² for r ≤ 1.

#include "physics/matrix.hpp"

namespace pliant {

inline constexpr double most_squeeze = 0.95;

template <class T>
struct Layers {
  Vec3<T> shear;  ///< (r₁₃, r₂₃), as a vector in the sheet
  T squeeze;      ///< 1 - r₃₃
};

/// Strains the layers, lets them part and slide, and returns their Kirchhoff stress. `motion` is the velocity
/// gradient times the step. No wave has a higher modulus than `modulus`, as k is half of it and γ a quarter.
template <class T>
PLIANT_INLINE Mat3<T> update_layers(T modulus, T friction, const Vec3<T>& normal, const Mat3<T>& motion,
                                    Layers<T>& layers) {
  const T k = modulus / 2, gamma = modulus / 4, before = 1 - layers.squeeze;
  const Vec3<T> both = motion * normal + transpose(motion) * normal, trial = layers.shear + before * both;
  layers.squeeze = clamp(layers.squeeze - before * dot(both, normal) / 2, T(0), T(most_squeeze));
  const T pressure = k * square(layers.squeeze);
  const Vec3<T> shear = trial - dot(trial, normal) * normal;
  layers.shear = min(T(1), friction * pressure / (gamma * length(shear) + T(1e-30))) * shear;
  return (1 - layers.squeeze) * (gamma * (outer(layers.shear, normal) + outer(normal, layers.shear)) -
                                 pressure * outer(normal, normal));
}

}  // namespace pliant
