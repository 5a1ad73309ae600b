#pragma once

// The numbers that define Lagrangian MPM. docs/lagrangian.md explains the method.

#include <algorithm>

#include "solvers/model.hpp"

namespace pliant::mpm {

/// An element's particle takes this share of its mass. The rest stays with the vertices, which go on marking
/// their cores even when nothing holds them.
inline constexpr float debris_share = 0.9f;

/// ln 0.25. An element that is crushed further, or inverted, pushes back as hard as at this strain.
inline constexpr float crushed_strain = -1.38629436f;

/// An element gives way to its particle once the squared norm of F_P⁻¹ is this much: after flowing to a fifth
/// of its height, or a shear of 4.7. The step would otherwise shrink with its shape.
inline constexpr float worst_distortion = 25;

/// The grid's curvature strains a flat element by its length over its height times as much as the material
/// around it. Where the square of that is above this, the element counts for less in proportion.
inline constexpr double worst_amplification = 150;

/// The grid can bend an element freely once its mean squared edge, in cells, is well above this. It moves a
/// smaller one almost affinely, as it does a particle, whatever its shape.
inline constexpr float bendable_squared_length = 8;

/// Vertices lie on the surface, so they touch a collider from just beyond a thin one's skin, in cells.
inline constexpr double vertex_touch_radius = 0.15;

/// The values are stored in checkpoints.
enum class Fate {
  intact,
  failing,      ///< only between the two halves of a hand-over
  handed_over,  ///< to its particle
  dropped       ///< with a vertex that was removed
};

inline bool has_meshes(const Model& model) { return std::ranges::any_of(model.bodies, &Body::is_meshed); }

/// Groups are the bodies; then, if any has a mesh, the debris of each; and then the grips.
inline std::size_t first_held_group(const Model& model) {
  return model.bodies.size() * (has_meshes(model) ? 2 : 1);
}

}  // namespace pliant::mpm
