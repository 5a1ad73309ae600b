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

/// Elements less round than this count for less, by the square of the ratio. The grid's curvature bends a
/// sliver far more than the material around it.
inline constexpr double sliver_roundness = 0.1;

/// The grid hides motions that are finer than itself, so an element whose mean squared edge is L² cells²
/// shows only L² / (L² + this) of its stiffness to the time step. A very fine regular mesh then has the step
/// of particles.
inline constexpr float hidden_squared_length = 1.5f;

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
