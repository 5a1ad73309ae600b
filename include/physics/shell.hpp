#pragma once

// A thin sheet of triangles: stretching within each, and bending where two meet.

#include "physics/matrix.hpp"

namespace pliant {

using std::atan2;

template <class T, int Corners>
struct ShellResponse {
  Vec3<T> forces[Corners];
  T stiffness[Corners];  ///< N/m: bounds on the sums of those rows of the Hessian
  T energy;
};

template <class T>
struct Membrane {
  /// With e and f the edges from corner 0, the columns of F are along × e and skew × e + across × f.
  T along, skew, across;
  T mu, lambda;  ///< Lamé's constants in plane stress, times the volume

  PLIANT_INLINE Mat3<T> deformation(const Vec3<T>& e, const Vec3<T>& f) const {
    return {along * e, skew * e + across * f, splat(T(0))};
  }
};

/// ψ = μ Σ (σ - 1)² + λ/2 (Σ σ - 2)², in the two principal stretches.
template <class T>
PLIANT_INLINE ShellResponse<T, 3> membrane_response(const Membrane<T>& rest, const Vec3<T>& e,
                                                    const Vec3<T>& f) {
  const Mat3<T> d = rest.deformation(e, f);
  const Vec3<T> area = cross(d.x, d.y);
  const T ratio = sqrt(dot(area, area) + T(1e-20)), squares = dot(d.x, d.x) + dot(d.y, d.y);
  const T stretches = sqrt(squares + T(2) * ratio);
  const Vec3<T> normal = (T(1) / ratio) * area;
  // F plus its cofactor is the rotation times the sum of the stretches.
  const T turned = (rest.lambda * (stretches - T(2)) - T(2) * rest.mu) / stretches;
  const Vec3<T> first = T(2) * rest.mu * d.x + turned * (d.x + cross(d.y, normal)),
                second = T(2) * rest.mu * d.y + turned * (d.y + cross(normal, d.x));
  const Vec3<T> on_e = -(rest.along * first + rest.skew * second), on_f = -rest.across * second;

  const Vec3<T> slopes{sqrt(square(rest.along) + square(rest.skew + rest.across)),
                       sqrt(square(rest.along) + square(rest.skew)), rest.across};
  const Vec3<T> rows = ((T(2) * rest.mu + abs(rest.lambda)) * sum(slopes)) * slopes;
  return {{-(on_e + on_f), on_e, on_f},
          {rows.x, rows.y, rows.z},
          rest.mu * (squares - T(2) * stretches + T(2)) + T(0.5) * rest.lambda * square(stretches - T(2))};
}

/// The edge between two triangles (after Grinspun et al. 2003). Its energy is stiffness × (angle - rest)²
/// / 2.
template <class T>
struct Crease {
  T stiffness;
  T cosine, sine;  ///< of the angle between the normals at rest
  T least_area;    ///< twice that of a triangle that is crushed too flat to have a lever
};

/// `edge` runs from corner 0 to 1, and the wings from corner 0 to 2 and 3.
template <class T>
PLIANT_INLINE ShellResponse<T, 4> crease_response(const Crease<T>& rest, const Vec3<T>& edge,
                                                  const Vec3<T>& left, const Vec3<T>& right) {
  const T span = sqrt(dot(edge, edge) + T(1e-30));
  const Vec3<T> axis = (T(1) / span) * edge;
  // Each is a wing's normal times its height.
  const Vec3<T> up_left = cross(axis, left), up_right = cross(right, axis);
  const T cosine = dot(up_left, up_right), sine = dot(cross(up_left, up_right), axis);
  const T angle = atan2(sine * rest.cosine - cosine * rest.sine, cosine * rest.cosine + sine * rest.sine);

  const T least = square(rest.least_area / span);
  const Vec3<T> by_left = (T(-1) / max(dot(up_left, up_left), least)) * up_left,
                by_right = (T(-1) / max(dot(up_right, up_right), least)) * up_right;
  const Vec3<T> by_end = (T(-1) / span) * (dot(left, axis) * by_left + dot(right, axis) * by_right);
  const Vec3<T> slopes[4]{-(by_end + by_left + by_right), by_end, by_left, by_right};

  ShellResponse<T, 4> response;
  T total(0);
  PLIANT_UNROLL
  for (int k = 0; k < 4; ++k) {
    response.forces[k] = (-rest.stiffness * angle) * slopes[k];
    response.stiffness[k] = length(slopes[k]);
    total = total + response.stiffness[k];
  }
  PLIANT_UNROLL
  for (int k = 0; k < 4; ++k)
    response.stiffness[k] = response.stiffness[k] * total * rest.stiffness * (T(1) + abs(angle));
  response.energy = T(0.5) * rest.stiffness * angle * angle;
  return response;
}

}  // namespace pliant
