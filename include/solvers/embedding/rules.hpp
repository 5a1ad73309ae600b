#pragma once

// The constants that define deformation embedding, which the reference shares. docs/embedding.md explains the
// method. A particle's size is the cube root of its volume.

#include <algorithm>
#include <array>

#include "solvers/model.hpp"

namespace pliant::embedding {

/// In sizes: twice the mean distance of the 32 nearest neighbours in the bulk (Ward 2012, section 3.8).
inline constexpr float support_radius = 3.1f;

/// A direction counts as thin where the neighbours' second moment is under this share of its largest value,
/// or under this many squared support radii. The second is a tenth of what a particle at a surface has.
inline constexpr float thin_share = 0.1f, least_moment = 0.03f;

/// Motion that a particle's affine fit misses is resisted with this many shear moduli. At 1 a randomly
/// sampled bar is 8% too soft, and at 3 5%; more would stiffen thin parts in bending.
inline constexpr float hourglass_stiffness = 3;

/// Shorter and inverted principal stretches count as this one, and so push back.
inline constexpr float least_stretch = 0.1f;

/// Maps whose determinant is near this or smaller are not inverted in earnest.
inline constexpr float least_determinant = 1e-3f;

/// In units of density × wave speed × size: what stills the ringing of single particles, and what
/// `rpic_damping` = 1 adds.
inline constexpr double least_viscosity = 0.02, damping_viscosity = 0.25;

/// Each step's move in embedded space costs this share of the particle's link weights. It keeps thin parts
/// from jumping, holds loose pieces in place, and bounds the condition number whatever the size of the body.
inline constexpr float embedding_inertia = 0.02f;

/// Added to a particle's link weights wherever they divide.
inline constexpr float least_link_weight = 0.5f;

/// Plastic strains in one step: under the first, embedded space rests; from the second, it follows at once.
inline constexpr float least_flow = 1e-6f, brisk_flow = 1e-3f;

/// Neighbours are sought every so many steps if there has been this much flow since the last time. The links
/// then fade to their new weights over as many steps.
inline constexpr int fade_steps = 8;
inline constexpr double relinking_flow = 0.01;

/// A link is let go as its ends' places in the world come to disagree with embedded space by one to two times
/// this many cutoff distances. So pieces that merely overlap in embedded space do not join.
inline constexpr float tearing_mismatch = 0.75f;

/// One body's particles touch at this share of their distance in embedded space, but at no less than the
/// second share of their mean size, which is under any sampling's closest pair, so a fresh crack does not
/// spring open.
inline constexpr float self_contact_share = 0.2f, least_contact_share = 0.7f;

/// In units of the smallest size: how near a pair is when it begins to count, and when it is listed.
inline constexpr double contact_margin = 0.1, contact_skin = 0.7;
inline constexpr int contact_iterations = 4;

/// The step is `cfl` times this over the highest frequency of a particle against fixed neighbours. At the
/// default of 0.5 that is just inside the limit for the worst case, a lone pair.
inline constexpr float step_times_frequency = 2.8f;

inline constexpr double embedding_tolerance = 1e-2, viscosity_tolerance = 1e-3, exact_tolerance = 1e-6;

inline constexpr std::array<StateArray, 6> state_arrays{{{"velocity_gradient", 9, Measure::rate},
                                                         {"displacement_gradient", 9, Measure::stretch},
                                                         {"embedded_displacement", 3, Measure::length},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

/// From how far a particle touches a collider, in cells. Level sets are not right much farther out.
PLIANT_INLINE float touch_radius(float size_in_cells) { return min(size_in_cells / 2, 2.0f); }

inline double typical_size(const Body& body) { return std::cbrt(body.point_volume); }

inline double smallest_size(const Model& model) {
  return typical_size(*std::ranges::min_element(model.bodies, {}, &Body::point_volume));
}

/// In Pa s.
inline double viscosity_of(const Body& body, const Model& model) {
  const MaterialParameters& m = body.material;
  const double nu = m.poisson_ratio, modulus = m.youngs_modulus * (1 - nu) / ((1 + nu) * (1 - 2 * nu));
  return m.viscosity + (least_viscosity + damping_viscosity * model.rpic_damping) *
                           std::sqrt(modulus * m.density) * typical_size(body);
}

}  // namespace pliant::embedding
