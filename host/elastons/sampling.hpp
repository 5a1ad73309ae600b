#pragma once

#include "solvers/elastons/topology.hpp"

namespace pliant::elastons {

/// Chooses the GMLS samples and the elastons of the rest state.
void sample_anew(const Body& body, State& state);

/// Gives each connected part of an elaston a number of its own, and parts what different grips hold.
void split_elastons(const Lists<std::uint32_t>& graph, State& state);

/// The volume, centre and axes of some points in the rest state.
Elaston measure_points(const Body& body, const State& state, std::span<const std::uint32_t> points);

/// From offsets to multiples of three axes, of any length.
inline Mat3d inverse_axes(const Mat3d& axes) {
  const double scale = 1 / std::sqrt(squared_norm(axes));
  return scale * damped_inverse(scale * axes, 0);
}

/// How far a point reaches from its centre along a way, or back.
inline double reach_along(const Mat3d& spread, const Vec3d& way) {
  return std::sqrt(3 * dot(way, spread * way) / (dot(way, way) + 1e-300));
}

/// The lengths of the box that has this spread.
Vec3d extents_of(const Mat3d& spread);

/// The lower triangle that gives the matrix when multiplied by its transpose.
Mat3d cholesky(const Mat3d& spread);

}  // namespace pliant::elastons
