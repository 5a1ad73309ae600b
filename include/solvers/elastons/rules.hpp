#pragma once

// The numbers that define the method of elastons, which docs/elastons.md explains, and the choice of the
// step. They are policy, so every back end shares them.

#include "physics/material.hpp"
#include "solvers/elastons/matter.hpp"
#include "solvers/model.hpp"

namespace pliant::elastons {

inline constexpr std::array<StateArray, 6> state_arrays{{{"velocity_gradient", 9, Measure::rate},
                                                         {"displacement_gradient", 9},
                                                         {"ellipsoid", 9, Measure::length},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

/// Of a polynomial in three variables: 1, x, y, z, x², y², z², xy, xz, yz.
inline constexpr int most_terms = 10;
inline int terms_of(const Resolution& resolution) { return resolution.order == 1 ? 4 : most_terms; }

// Sampling.

/// Clusters are added until every point is within this share of the spacing from one.
inline constexpr double cover_share = 0.85;
/// Elastons must outnumber samples about three to one along a strand, or it has hinges. So a sample covers
/// this many of its points' own lengths, and an elaston at most this share of the reach of its sample's
/// points.
inline constexpr double least_cover_in_points = 2.1, most_elaston_share = 0.45;
/// A sample's support is so many times the length of its cluster, less a share of its other two sides, as a
/// solid needs less overlap than a strand and pays far more for it. It is at least so many times the reach.
inline constexpr double support_per_length = 1.45, support_saving = 0.3, support_per_reach = 1.04;

// Ties.

/// A tie to a grip is as stiff as this many points side by side.
inline constexpr double grip_stiffness = 4;
/// Neighbouring polynomials are drawn together by about this many times the stiffness in bending. It costs a
/// smooth field nothing, and holds a scrap together that has too few elastons for its samples.
inline constexpr double seam_stiffness = 30;

// Changes of topology.

/// The plastic strain in any elaston after which the body is sampled anew.
inline constexpr double resampling_strain = 0.15;
/// Cuts and removals take effect at the end of each frame, and after every so many steps.
inline constexpr std::uint64_t steps_between_cuts = 4;
/// A blade lies this many cells aside, so that rounding does not choose the side of points in its plane.
PLIANT_INLINE Vec3f blade_offset() { return {1.3e-3f, 1.1e-3f, 0.7e-3f}; }

// Steps.

/// The variance of a point's own mass along any axis, in m². A thin point turns as heavily as a cube, which
/// keeps its samples' masses well conditioned.
inline double own_inertia(const Resolution& resolution) { return square(resolution.point_spacing) / 12; }

/// The time in which a wave goes from one sample to the next.
inline double crossing_time(const Body& body) {
  const Material m = make_material(body.material);
  return body.matter->resolution.sample_spacing / std::sqrt((m.lambda + 2 * m.mu) * m.inverse_density);
}

/// Contact pushes only the samples at the surface, and a longer step would dent it and add energy.
inline double touching_step(const Model& party) {
  return party.policy.cfl / 2 * crossing_time(party.bodies[0]);
}

/// A solve takes about 25 iterations for each sample that a wave crosses. While the body flows, at a rate in
/// 1/s, the step is elastic and would overshoot the yield stress.
inline double longest_step(const Model& party, double flow_rate) {
  const MaterialParameters& m = party.bodies[0].material;
  const double flowing = (m.yield_stress / m.youngs_modulus / max(flow_rate, 1e-30) + 1 / m.flow_rate) / 5;
  return clamp(flowing, touching_step(party), 32 * touching_step(party));
}

/// The residual that a solve leaves, as a share of the first. In a long step that is mostly of the stiffest
/// motions, and would hide the error of the slow ones that show.
inline double tolerance_of(const Model& party, double step) {
  return party.exact_solves ? 1e-6 : 1e-2 / (1 + 2 * square(step / crossing_time(party.bodies[0])));
}

/// How far ahead the elastons see the body, in s. More than the step damps like a viscosity.
inline double lead_of(const Model& party, double step) {
  return step + party.rpic_damping * crossing_time(party.bodies[0]);
}

}  // namespace pliant::elastons
