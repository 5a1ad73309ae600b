#pragma once

// The constants that define shape matching, and how a material maps onto it. The reference shares them.
// docs/shape_matching.md explains the method.

#include "solvers/model.hpp"

namespace pliant::shape_matching {

/// A particle and those that it is linked to.
inline constexpr int most_members = 64;

/// Higher ratios would need shorter steps, and count as this.
inline constexpr double highest_poisson_ratio = 0.4;

/// The most of its misfit that a group's volume may give up in one pass. Beyond it, passes would ring.
inline constexpr float most_volume_share = 4.0f / 3;

/// At `rpic_damping` = 1, this many times a group's own frequency is the rate at which its motion is stilled.
inline constexpr double damping_per_frequency = 0.3;

/// A step that the scene gives is cut into at most so many passes before it is shortened itself.
inline constexpr double most_passes = 256;

/// Shorter and inverted principal stretches count as this one.
inline constexpr float least_stretch = 0.1f;

/// A group stops flowing where the squares of its plastic stretches would add up to more. That is at about
/// four times its length or a ninth of its height; its links never change, so it could follow no further.
inline constexpr float most_squared_flow = 18;

/// The misfit that no stretch explains yields at this share of the yield strain, which gives a plate of one
/// layer its plastic bending moment.
inline constexpr float bending_yield_share = 0.6f;

/// After a group has cracked, this share of its plastic strain still counts towards the next crack. Were it
/// all, the group would go on cracking until its particle was loose.
inline constexpr float kept_wear = 0.5f;

/// In units of the smallest size: how near a pair is when it begins to count, and at most how much farther
/// when it is listed.
inline constexpr double contact_margin = 0.1, widest_skin = 0.35;
inline constexpr int contact_iterations = 2;

/// A broken-off fragment is no ball. It resists rolling with a couple of up to this share of its radius times
/// the friction that it could have.
inline constexpr float jaggedness = 0.6f;

/// The share of an overlap with a collider that is undone in one pass.
inline constexpr float collider_recovery = 0.2f;

/// The speed at which that is done at most: slow beside what gravity or the material can do.
inline double recovery_speed(const Model& model) {
  return max(0.2 * model.policy.fall_speed, 1e-3 * model.first_signal_speed);
}

inline constexpr std::array<StateArray, 9> state_arrays{{{"orientation", 4},
                                                         {"angular_velocity", 3, Measure::rate},
                                                         {"transform", 9},
                                                         {"displacement_gradient", 9, Measure::stretch},
                                                         {"velocity_gradient", 9, Measure::rate},
                                                         {"plastic_deformation", 9},
                                                         {"plastic_strain", 1},
                                                         {"plastic_volume_strain", 1},
                                                         {"damage", 1}}};

/// A body's material as its groups have it. A group's energy is stiffness / 2 × Σ m |distance to its goal|².
struct GroupMaterial {
  double stiffness;      ///< 1/s²
  double poisson_share;  ///< ν / (1 + ν)
  double strain_gain;    ///< over the optimal stretch, in which the ellipsoids count but do not stretch
  double yield_strain, tensile_strain;
  double hardening;  ///< of both, per unit of plastic strain
  double fracture_strain;
  double flow_rate;
};

inline GroupMaterial group_material(const Body& body) {
  const MaterialParameters& m = body.material;
  const OrientedParticles& particles = body.oriented;
  const double nu = min(m.poisson_ratio, highest_poisson_ratio);
  const auto strain_at = [&m](double stress) {
    return stress < unlimited ? stress / m.youngs_modulus : unlimited;
  };
  const double exhausted = m.hardening_modulus < 0 && m.yield_stress < unlimited
                               ? m.yield_stress / -m.hardening_modulus
                               : unlimited;
  const bool linked = !particles.links.empty();
  return {linked ? m.youngs_modulus / ((1 + nu) * m.density * particles.spread) : 0,
          nu / (1 + nu),
          linked ? 1 + particles.own_spread / particles.spread : 1,
          strain_at(m.yield_stress),
          strain_at(m.tensile_strength),
          m.hardening_modulus / m.youngs_modulus,
          min(m.fracture_strain, exhausted),
          m.flow_rate};
}

inline bool can_break(const Body& body) {
  const GroupMaterial material = group_material(body);
  return min(material.tensile_strain, material.fracture_strain) < unlimited;
}

}  // namespace pliant::shape_matching
