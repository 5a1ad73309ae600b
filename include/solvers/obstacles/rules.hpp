#pragma once

// The lengths that define contact with colliders for every solver, in cells.

#include "physics/primitive.hpp"

namespace pliant {

/// Sticky and slip colliders take hold of material that comes this close.
inline constexpr float holding_gap = 0.1f;

/// Particles are kept this far off a thin collider, so that rounding cannot put them on its other side.
inline constexpr float thin_skin = 0.1f;

/// A particle touches a collider with its own extent, but a level set from no more than this many voxels, as
/// its distances are not right much farther out.
inline constexpr float level_set_touch = 3;

/// The most strides that one move along a collider is cut into.
inline constexpr int most_strides = 8;

/// A node or a particle keeps the friction that it has earned and not needed, fading over the time in which
/// the fastest signal crosses this many cells. Without such a memory, Coulomb friction feeds the vibration of
/// an undamped body, which then walks down a slope that should hold it (compare Prakash and Clifton 1993).
/// Sliding spends all friction as it is earned, so sliding is not changed, and neither is the angle at which
/// it begins.
inline constexpr float friction_memory = 100;

/// Whether stencils from opposite sides of a collider may reach the same node. It has a `shape`, a `mesh` and
/// a `level_set`.
template <class AnyCollider>
bool is_thin(const AnyCollider& collider, double cell_size) {
  const Primitive& shape = collider.shape;
  const double half = shape.kind == PrimitiveKind::capsule ? shape.half_size.x : smallest(shape.half_size);
  return collider.mesh || collider.level_set || (shape.kind != PrimitiveKind::plane && half < 2 * cell_size);
}

}  // namespace pliant
