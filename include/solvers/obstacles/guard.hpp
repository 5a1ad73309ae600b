#pragma once

// Keeps a point's move from entering or crossing a collider. Lengths are in cells.

#include "solvers/obstacles/surfaces.hpp"

namespace pliant {

/// Surfaces farther than this do not matter to one step. It is the longest arm of an MPM stencil.
inline constexpr float farthest_look = 2.6f;

/// The move from `origin + from` that one collider allows, between its poses at the two ends of a step. Seen
/// from the collider, it goes in strides that each stay inside a ball known to be clear, so it cannot cross a
/// surface however thin that is.
template <bool Thin, class Executor>
PLIANT_INLINE Vec3f slide(const ObstacleView<Executor>& all, std::uint32_t c, const ObstaclePose& before,
                          const ObstaclePose& after, const Vec3d& origin, const Vec3f& from,
                          const Vec3f& move, float cells_per_speed) {
  const bool thin = after.form != Form::solid;
  const float skin = thin ? thin_skin : 0;
  const Vec3f start = after.offset_of(origin) + from;
  const auto look = [&](const Vec3f& way) {
    return nearest_on_collider<Thin>(all, c, after, start + way, farthest_look);
  };

  const float clearance = look(move).distance;
  if (clearance >= (thin ? max(skin, length(move) + cells_per_speed * before.top_speed) : 0)) return move;

  const Vec3f offset = before.offset_of(origin) + from;
  const Vec3f carried = Thin && all.obstacles[c].surface.frame_count > 1
                            ? nearest_on_collider<Thin>(all, c, before, offset, farthest_look).velocity
                            : before.velocity_at(offset);
  Vec3f way = cells_per_speed * carried;
  if (thin && clearance >= max(skin, length(move - way))) return move;

  Vec3f goal = move;
  float budget = length(move - way);
  Nearest here = look(way);
  for (int stride = 0; stride < most_strides; ++stride) {
    goal = goal + max(skin - here.distance - dot(goal - way, here.normal), 0.0f) * here.normal;
    const float wanted = length(goal - way);
    const float taken = min(min(wanted, budget), thin && here.distance > 0 ? 0.9f * here.distance : budget);
    if (taken < 1e-7f) break;
    const Vec3f next = way + (taken / wanted) * (goal - way);
    const Nearest there = look(next);
    // Deep in a sharp corner there is no way on.
    if (thin && there.distance < min(here.distance, skin / 4)) break;
    way = next;
    here = there;
    budget -= taken;
    if (taken == wanted && here.distance > skin - 1e-5f) break;
  }
  return way;
}

/// The move that all colliders allow. `allow(collider, thin, move)` slides along a collider if it is near and
/// as thin as asked. Colliders add at most `collider_travel` to the move's length, which the step allows for.
template <class Allow>
PLIANT_INLINE Vec3f guard_move(std::uint32_t colliders, bool near_thin, const Vec3f& move,
                               float collider_travel, const Allow& allow) {
  Vec3f result = move;
  // Thin colliders have the last word, and have it twice if one may have turned the move into another.
  for (int pass = 0; pass < (near_thin ? 3 : 1); ++pass) {
    const Vec3f before = result;
    for (std::uint32_t c = 0; c < colliders; ++c) result = allow(c, pass > 0, result);
    if (pass == 1 && largest(abs(result - before)) == 0) break;
  }
  const float most = length(move) + collider_travel;
  return length(result) > 1.0001f * most ? (most / length(result)) * result : result;
}

}  // namespace pliant
