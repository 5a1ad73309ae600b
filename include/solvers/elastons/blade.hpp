#pragma once

// Whether a blade cuts a link between two material points (section 3 of the notes).

#include "solvers/elastons/rules.hpp"
#include "solvers/obstacles/obstacle.hpp"

namespace pliant::elastons {

/// A link's two ends in a blade's own frame, in cells.
struct LinkSeen {
  Vec3f a, b;

  PLIANT_INLINE LinkSeen(const ObstaclePose& blade, const Vec3d& first, const Vec3d& second)
      : a(transpose(blade.axes) * blade.offset_of(first) + blade_offset()),
        b(transpose(blade.axes) * blade.offset_of(second) + blade_offset()) {}
};

/// Whether it pierces the middle of a box, across its thinnest direction.
PLIANT_INLINE bool pierces(const LinkSeen& link, const Vec3f& half_size) {
  const float least = smallest(half_size);
  const Vec3f normal = half_size.x == least   ? Vec3f{1, 0, 0}
                       : half_size.y == least ? Vec3f{0, 1, 0}
                                              : Vec3f{0, 0, 1};
  const float a = dot(link.a, normal), b = dot(link.b, normal);
  return (a < 0) != (b < 0) && smallest(half_size - abs(link.a + (a / (a - b)) * (link.b - link.a))) >= 0;
}

/// Whether it passes through an axis between two times.
PLIANT_INLINE bool sweeps(const LinkSeen& before, const LinkSeen& after, const Vec3f& axis,
                          float half_length) {
  const float early = dot(cross(before.a, before.b), axis), late = dot(cross(after.a, after.b), axis);
  if ((early < 0) == (late < 0)) return false;
  const float time = early / (early - late);
  const Vec3f a = before.a + time * (after.a - before.a), b = before.b + time * (after.b - before.b);
  const Vec3f from = cross(a, axis), to = cross(b, axis);
  return dot(from, to) < 0 &&
         abs(dot(a, axis) + length(from) / (length(from) + length(to)) * dot(b - a, axis)) <= half_length;
}

/// A wire cuts by its axis. So does a box by its longest, as a narrow one may leap over a link.
PLIANT_INLINE bool is_cut(const ObstaclePose& blade, const LinkSeen& before, const LinkSeen& after) {
  const Vec3f& half = blade.half_size;
  if (blade.kind != PrimitiveKind::box) return sweeps(before, after, {0, 1, 0}, half.y);
  const float most = largest(half);
  const Vec3f axis = half.x == most ? Vec3f{1, 0, 0} : half.y == most ? Vec3f{0, 1, 0} : Vec3f{0, 0, 1};
  return pierces(after, half) || sweeps(before, after, axis, most);
}

}  // namespace pliant::elastons
