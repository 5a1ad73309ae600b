#pragma once

// The lengths that define the grid's contact with colliders, in cells. docs/contact.md explains the method.

#include "solvers/obstacles/rules.hpp"

namespace pliant::mpm {

/// A node this close to a collider can be stopped by it. Just under half, so that the nearest plane of nodes
/// stands for a flat surface, and only one does.
inline constexpr float node_reach = 0.49f;

/// A particle touches a collider from this many of its spacings away. Lattice points sit at 0.5.
inline constexpr double touch_spacings = 0.7;
inline constexpr double largest_touch_radius = 0.9;

/// Gaps between a particle and a collider are noted up to this size; nothing closes more in one step.
inline constexpr float widest_gap = 1;

/// Nodes know of thin colliders this far away: the longest arm of a stencil, 2.6, from anywhere in their
/// cell.
inline constexpr float sighting_reach = 3.5f;

/// Nodes look at thin colliders from this far aside, so that one lying exactly in a wall or an edge has a
/// side.
PLIANT_INLINE Vec3f sighting_offset() { return {0.013f, 0.011f, 0.009f}; }

/// Two normals whose dot product is beyond this in size count as the same, or as opposite.
inline constexpr float parallel_normals = 0.7f;

/// A line from a particle to a node is blocked if it comes this close to a surface.
inline constexpr float blocking_distance = 0.05f;

/// Colliders beyond this many share their records of gaps, which can only make contact earlier.
inline constexpr int most_gap_slots = 8;

}  // namespace pliant::mpm
