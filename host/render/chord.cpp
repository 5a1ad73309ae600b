#include "render/chord.hpp"

namespace pliant::render {
namespace {

Chord overlap(const Chord& a, const Chord& b) { return {max(a.enter, b.enter), min(a.leave, b.leave)}; }

/// Through the union of two solids, where that is convex.
Chord hull(const Chord& a, const Chord& b) {
  if (a.empty()) return b;
  if (b.empty()) return a;
  return {min(a.enter, b.enter), max(a.leave, b.leave)};
}

/// Where low <= start + t slope <= high.
Chord through_slab(double start, double slope, double low, double high) {
  if (slope == 0) return low <= start && start <= high ? Chord{} : no_chord;
  const double inverse = 1 / slope;
  const double first = (low - start) * inverse;
  const double second = (high - start) * inverse;
  return {min(first, second), max(first, second)};
}

/// Where |start + t slope| <= radius. Measuring from the closest approach avoids cancellation.
Chord through_ball(const Vec3d& start, const Vec3d& slope, double radius) {
  const double rate = dot(slope, slope);
  if (rate == 0) return length(start) <= radius ? Chord{} : no_chord;
  const double closest = -dot(start, slope) / rate;
  const Vec3d offset = start + closest * slope;
  const double room = square(radius) - dot(offset, offset);
  if (room < 0) return no_chord;
  const double half = sqrt(room / rate);
  return {closest - half, closest + half};
}

Chord through_cylinder(const Ray& ray, const Vec3d& half_size) {
  const Vec3d across{1, 0, 1};
  return overlap(through_ball(times(across, ray.origin), times(across, ray.direction), half_size.x),
                 through_slab(ray.origin.y, ray.direction.y, -half_size.y, half_size.y));
}

Chord through_capsule(const Ray& ray, const Vec3d& half_size) {
  const Vec3d end{0, half_size.y, 0};
  return hull(through_cylinder(ray, half_size),
              hull(through_ball(ray.origin - end, ray.direction, half_size.x),
                   through_ball(ray.origin + end, ray.direction, half_size.x)));
}

}  // namespace

Chord chord_through(const Bounds& box, const Ray& ray) {
  return overlap(overlap(through_slab(ray.origin.x, ray.direction.x, box.low.x, box.high.x),
                         through_slab(ray.origin.y, ray.direction.y, box.low.y, box.high.y)),
                 through_slab(ray.origin.z, ray.direction.z, box.low.z, box.high.z));
}

Chord chord_through(const Primitive& shape, const Ray& ray) {
  const Vec3d offset = ray.origin - shape.center;
  if (shape.kind == PrimitiveKind::plane) {
    return through_slab(dot(offset, shape.axes.y), dot(ray.direction, shape.axes.y), -infinity, 0);
  }
  if (shape.kind == PrimitiveKind::sphere) return through_ball(offset, ray.direction, shape.half_size.x);

  const Mat3d inverse = transpose(shape.axes);
  const Ray local{inverse * offset, inverse * ray.direction};
  if (shape.kind == PrimitiveKind::box)
    return chord_through(Bounds{-shape.half_size, shape.half_size}, local);
  return shape.kind == PrimitiveKind::cylinder ? through_cylinder(local, shape.half_size)
                                               : through_capsule(local, shape.half_size);
}

Vec3d half_extent(const Primitive& shape) {
  return shape.half_size + Vec3d{0, shape.kind == PrimitiveKind::capsule ? shape.half_size.x : 0, 0};
}

}  // namespace pliant::render
