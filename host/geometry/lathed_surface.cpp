#include "geometry/lathed_surface.hpp"

namespace pliant {
namespace {

constexpr double fewest_quarter_steps = 32, most_quarter_steps = 256;

/// The radius (x) and the height (y) of each ring between the poles, from below.
std::vector<Vec3d> lathed_rings(const Primitive& primitive, int quarter_steps) {
  const double radius = primitive.half_size.x;
  const double shift = primitive.kind == PrimitiveKind::sphere ? 0 : primitive.half_size.y;
  if (primitive.kind == PrimitiveKind::cylinder) return {{radius, -shift, 0}, {radius, shift, 0}};
  std::vector<Vec3d> rings;
  for (int step = 1; step < 2 * quarter_steps; ++step) {
    const double angle = pi / 2 * step / quarter_steps;
    const Vec3d ring{radius * std::sin(angle), -radius * std::cos(angle), 0};
    if (step <= quarter_steps) rings.push_back(ring - Vec3d{0, shift, 0});
    if (step > quarter_steps || (step == quarter_steps && shift > 0))
      rings.push_back(ring + Vec3d{0, shift, 0});
  }
  return rings;
}

}  // namespace

TriangleMesh lathed_surface(const Shape& shape, double spacing) {
  const Primitive& primitive = shape.primitive;
  const Vec3d reach = own_bounds(shape).max;
  const int quarter_steps = static_cast<int>(
      clamp(pi / 2 * max(reach.x, reach.z) / spacing, fewest_quarter_steps, most_quarter_steps));
  const std::vector<Vec3d> rings = lathed_rings(primitive, quarter_steps);
  const int sectors = 4 * quarter_steps, ring_count = static_cast<int>(rings.size());
  const double height = own_bounds(primitive).max.y;

  TriangleMesh mesh{{{0, -height, 0}, {0, height, 0}}, {}};
  const auto vertex = [&](int ring, int sector) {
    return ring < 0 ? 0 : ring == ring_count ? 1 : 2 + ring * sectors + sector % sectors;
  };
  for (int ring = 0; ring < ring_count; ++ring) {
    for (int sector = 0; sector < sectors; ++sector) {
      const double angle = 2 * pi * sector / sectors;
      mesh.vertices.push_back(
          {rings[ring].x * std::cos(angle), rings[ring].y, rings[ring].x * std::sin(angle)});
      const int here = vertex(ring, sector), beside = vertex(ring, sector + 1);
      mesh.faces.push_back({here, beside, vertex(ring - 1, sector)});
      mesh.faces.push_back({beside, here, vertex(ring + 1, sector + 1)});
    }
  }
  const Mat3d map = primitive.axes * shape.stretch.value_or(identity<double>());
  for (Vec3d& point : mesh.vertices) point = primitive.center + map * point;
  return mesh;
}

}  // namespace pliant
