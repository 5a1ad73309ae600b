#pragma once

// What colliders do to grid nodes.

#include "solvers/mpm/clock.hpp"

namespace pliant::mpm {

// A record of a gap is the clock's stamp above the gap's complement, in fixed point. An atomic maximum then
// keeps the smallest gap of the latest step, and old records need no clearing.
inline constexpr int gap_bits = 24;
inline constexpr std::uint32_t gap_mask = (1U << gap_bits) - 1;
inline constexpr float gap_unit = 0x1p23f;

PLIANT_INLINE std::uint32_t gap_record(const Clock& clock, float gap) {
  return clock.stamp << gap_bits | (gap_mask - std::uint32_t(max(gap, 0.0f) * gap_unit));
}

template <class Executor>
PLIANT_INLINE std::size_t gap_index(const StepView<Executor>& view, std::size_t collider, std::size_t node) {
  return collider % most_gap_slots * view.grid.node_count() + node;
}

/// The best record of a gap to the collider among the particles that reach a node.
template <class Executor>
PLIANT_INLINE std::uint32_t record_at(const StepView<Executor>& view, const Clock& clock,
                                      std::size_t collider, std::size_t block, const Vec3i& node) {
  const std::uint32_t touching = gap_record(clock, 0);
  std::uint32_t best = 0;
  for (int k = 0; k < 27 && best != touching; ++k) {
    const Vec3i at = node + Vec3i{k % 3 - 1, 1 - k / 9, k / 3 % 3 - 1};
    const std::int32_t other =
        view.grid.neighbours[27 * block + 9 * (at.x >> 2) + 3 * (at.y >> 2) + (at.z >> 2) + 13];
    if (other >= 0)
      best =
          max(best,
              view.grid.gaps[gap_index(view, collider, std::size_t(other) * block_nodes + block_index(at))]);
  }
  return best;
}

/// How a collider acts on a node. The node may still approach it at `approach`.
struct NodeContact {
  Contact kind;
  Vec3f normal, velocity;
  float approach;
};

/// Whether a collider can act on a node in one layer, and how. `offset` is from the pose's centre.
/// A caller that has `record_at` for all of the block's nodes may pass those.
template <class Executor>
PLIANT_INLINE bool touch_node(const StepView<Executor>& view, const Clock& clock, std::size_t collider,
                              const ObstaclePose& pose, std::size_t block, int index, int layer,
                              const Vec3f& offset, NodeContact& contact,
                              const std::uint32_t* records = nullptr) {
  if (pose.form == Form::solid || (pose.form == Form::thin_primitive && layer == 0)) {
    const SurfacePoint<float> surface = pose.surface_near(offset);
    if (surface.distance > node_reach) return false;
    contact.normal = surface.normal;
    contact.velocity = pose.velocity_at(offset);
  } else {
    const Sighting& seen = view.grid.sightings[block * block_nodes + index];
    if (seen.collider != std::int32_t(collider) || (layer == 0 && seen.distance > node_reach)) return false;
    // To the particles of layer 1, on the far side, the node is always within the collider.
    contact.normal = layer == 0 ? seen.normal : -seen.normal;
    contact.velocity = seen.velocity;
  }
  const std::uint32_t record =
      records != nullptr ? records[index] : record_at(view, clock, collider, block, node_of_block(index));
  const float gap = float(gap_record(clock, 0) - max(record, gap_record(clock, widest_gap))) / gap_unit;
  contact.kind = gap < holding_gap ? pose.contact : Contact::separate;
  contact.approach =
      contact.kind == Contact::separate ? gap * view.control.constants.cell_size / float(clock.step) : 0;
  return gap < widest_gap;
}

/// The velocity of a node after it has met a collider.
template <class Executor>
PLIANT_INLINE Vec3f collide_node(const StepView<Executor>& view, const Clock& clock, std::size_t collider,
                                 const ObstaclePose& pose, std::size_t block, int index, int layer,
                                 const Vec3f& offset, const Vec3f& velocity, float& credit,
                                 const std::uint32_t* records = nullptr) {
  NodeContact met{};
  if (!touch_node(view, clock, collider, pose, block, index, layer, offset, met, records)) return velocity;
  return meet_surface(met.kind, pose.friction, met.normal, met.velocity, met.approach, velocity, credit);
}

/// A bit for each collider that a bin's particles can meet in this transfer. The last bit stands for all the
/// rest.
template <class Executor>
PLIANT_INLINE std::uint64_t colliders_near(const ControlView<Executor>& control, const Clock& clock,
                                           const Bin& bin) {
  std::uint64_t bits = 0;
  for (std::uint32_t c = 0; c < control.constants.collider_count; ++c) {
    const ObstaclePose& pose = control.poses[control.pose_index(clock.steps, c)];
    const SurfacePoint<float> surface =
        pose.surface_near(pose.offset_of(block_origin(bin.block)) + splat(3.5f));
    // Particles are within 3 cells of the tile's middle along each axis, and a solid primitive is convex.
    const float reach = pose.form == Form::solid ? 3 * sum(abs(surface.normal)) + 2
                                                 : 8 + control.obstacles[c].surface.half_thickness;
    if (surface.distance < reach + clock.last_travel) bits |= std::uint64_t(1) << min(c, 63U);
  }
  return bits;
}

}  // namespace pliant::mpm
