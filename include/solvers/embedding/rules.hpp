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
/// It is all that a sheet or a strand has against bending, and they lose this share of it.
inline constexpr float thin_hourglass_loss = 0.9f;

/// Shorter and inverted principal stretches count as this one, and so push back. Material that can
/// flow or fail never gets there by straining, so it counts as unstrained instead.
inline constexpr float least_stretch = 0.1f;

/// Maps whose determinant is near this or smaller are not inverted in earnest.
inline constexpr float least_determinant = 1e-3f;

/// In units of density × wave speed × size: what stills the ringing of single particles, and what
/// `rpic_damping` = 1 adds.
inline constexpr double least_viscosity = 0.02, damping_viscosity = 0.25;

/// A particle's shift in embedded space is drawn towards a share of its last one, with the second share of
/// its link weights. That keeps thin parts from jumping, holds loose pieces in place, and bounds the
/// condition number whatever the size of the body.
inline constexpr float kept_shift = 0.9f, embedding_inertia = 0.02f;

/// Added to a particle's link weights wherever they divide.
inline constexpr float least_link_weight = 0.5f;

/// Plastic strains in one step: under the first, embedded space rests; from the second, it follows at full
/// eagerness. That fades by the third number each step, which lets it catch up after the flow has stopped.
inline constexpr float least_flow = 1e-6f, brisk_flow = 5e-5f, eagerness_decay = 0.995f;

/// Flow is measured as a share of the shear strain, or of this, below which rounding would decide it.
inline constexpr float least_shear = 2e-4f;

/// The offsets hold the flow exactly, so embedded space need not follow in every step. It does every so many
/// steps, and sooner once this share of some particle's shear strain has flowed.
inline constexpr int upkeep_steps = 4;
inline constexpr double urgent_flow_share = 0.75;

/// Neighbours are sought again after this much flow. The links then fade to their new weights in so many
/// stages.
inline constexpr double relinking_flow = 0.15;
inline constexpr int fade_stages = 4;

/// A link is let go as its ends' fits come to miss it by one to two times this share of its two lengths and a
/// size. So pieces that merely overlap in embedded space do not join.
inline constexpr float tearing_mismatch = 0.12f;

/// Across a sheet or a strand that flows, the elastic stretch is kept between this and 1.
inline constexpr float least_thin_stretch = 0.95f;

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

inline constexpr double embedding_tolerance = 1e-2, exact_tolerance = 1e-6;

inline constexpr std::array<StateArray, 6> state_arrays{{{"velocity_gradient", 9, Measure::rate},
                                                         {"displacement_gradient", 9, Measure::stretch},
                                                         {"embedded_displacement", 3, Measure::length},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

/// The most that 15 × step × viscosity / (density × size²) may be. Beyond it a float loses the mass beside
/// it.
inline constexpr double most_viscous_stiffness = 1e4;

/// In Pa s.
inline double viscosity_of(const Body& body, const Model& model) {
  const MaterialParameters& m = body.material;
  const double nu = m.poisson_ratio, modulus = m.youngs_modulus * (1 - nu) / ((1 + nu) * (1 - 2 * nu));
  return m.viscosity + (least_viscosity + damping_viscosity * model.rpic_damping) *
                           std::sqrt(modulus * m.density) * typical_size(body);
}

/// Viscosity that only stills ringing need not be solved for closely.
inline double viscosity_tolerance(const Model& model) {
  const bool asked_for = model.rpic_damping > 0 || std::ranges::any_of(model.bodies, [](const Body& body) {
                           return body.material.viscosity > 0;
                         });
  return asked_for ? 3e-3 : 5e-2;
}

}  // namespace pliant::embedding
