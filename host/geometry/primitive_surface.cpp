#include "geometry/primitive_surface.hpp"

#include "geometry/surface_refinement.hpp"

namespace pliant {
namespace {

constexpr double widest_turn = 0.19;  // radians along one edge; a sphere then loses 0.7% of its volume
constexpr int lathe_sectors = 8;

PatchedSurface coarse_box(const Vec3d& half_size) {
  PatchedSurface box;
  for (int index = 0; index < 8; ++index) box.mesh.vertices.push_back(corner({-half_size, half_size}, index));
  for (int axis = 0; axis < 3; ++axis) {
    const int up = 1 << axis, u = 1 << (axis + 1) % 3, v = 1 << (axis + 2) % 3;
    box.mesh.faces.insert(box.mesh.faces.end(),
                          {{0, v, u + v}, {0, u + v, u}, {up, up + u, 7}, {up, 7, up + v}});
    box.patches.insert(box.patches.end(), {2 * axis, 2 * axis, 2 * axis + 1, 2 * axis + 1});
  }
  return box;
}

/// The outline of a round primitive in the x-y plane, from the lower pole to the upper.
std::vector<Vec3d> half_outline(const Primitive& primitive) {
  const double radius = primitive.half_size.x, half = primitive.half_size.y;
  if (primitive.kind == PrimitiveKind::cylinder) {
    return {{0, -half, 0}, {radius, -half, 0}, {radius, half, 0}, {0, half, 0}};
  }
  const double shift = primitive.kind == PrimitiveKind::capsule ? half : 0, slant = radius * sqrt(0.5);
  std::vector<Vec3d> outline{{0, -shift - radius, 0}, {slant, -shift - slant, 0}};
  if (shift > 0.1 * radius) {
    outline.insert(outline.end(), {{radius, -shift, 0}, {radius, shift, 0}});
  } else {
    outline.push_back({radius, 0, 0});
  }
  outline.insert(outline.end(), {{slant, shift + slant, 0}, {0, shift + radius, 0}});
  return outline;
}

PatchedSurface coarse_round(const Primitive& primitive) {
  const std::vector<Vec3d> outline = half_outline(primitive);
  const int last = static_cast<int>(outline.size()) - 1;
  PatchedSurface round;
  round.mesh.vertices = {outline.front(), outline.back()};
  const auto vertex = [&](int ring, int sector) {
    return ring == 0 ? 0 : ring == last ? 1 : 2 + (ring - 1) * lathe_sectors + sector % lathe_sectors;
  };
  for (int ring = 1; ring < last; ++ring) {
    for (int sector = 0; sector < lathe_sectors; ++sector) {
      const double angle = 2 * pi * sector / lathe_sectors;
      const Vec3d& point = outline[ring];
      round.mesh.vertices.push_back({point.x * std::cos(angle), point.y, point.x * std::sin(angle)});
      const int here = vertex(ring, sector), beside = vertex(ring, sector + 1);
      round.mesh.faces.push_back({here, beside, vertex(ring - 1, sector)});
      round.mesh.faces.push_back({beside, here, vertex(ring + 1, sector + 1)});
      for (const int band : {ring - 1, ring}) {
        const bool is_lid = outline[band].y == outline[band + 1].y;
        round.patches.push_back(band * lathe_sectors + (is_lid ? 0 : sector));
      }
    }
  }
  return round;
}

/// From the nearest point of a round primitive's centre or axis.
Vec3d spoke(const Primitive& primitive, const Vec3d& point) {
  const double reach = primitive.kind == PrimitiveKind::sphere ? 0 : primitive.half_size.y;
  return {point.x, point.y - clamp(point.y, -reach, reach), point.z};
}

/// Takes a point of the coarse polyhedron outward onto the primitive.
Vec3d inflated(const Primitive& primitive, const Vec3d& point) {
  const Vec3d outward = spoke(primitive, point);
  if (primitive.kind == PrimitiveKind::box || length(outward) == 0) return point;
  // A lid's points keep their share of the way from the axis to the octagon around it.
  const double octagon = max(abs(point.x), abs(point.z)) + (sqrt(2.0) - 1) * min(abs(point.x), abs(point.z));
  const double reach = primitive.kind == PrimitiveKind::cylinder ? octagon : primitive.half_size.x;
  return point + (reach / length(outward) - 1) * outward;
}

}  // namespace

TriangleMesh primitive_surface(const Shape& shape, double longest_edge) {
  const Primitive& primitive = shape.primitive;
  const Mat3d stretch = shape.stretch.value_or(identity<double>());
  const bool is_round = primitive.kind != PrimitiveKind::box;
  const auto measure = [&](const Vec3d& start, const Vec3d& end) {
    const Vec3d a = inflated(primitive, start), b = inflated(primitive, end);
    const double turn =
        is_round ? length(spoke(primitive, a) - spoke(primitive, b)) / primitive.half_size.x : 0;
    return sqrt(square(length(stretch * (a - b)) / longest_edge) + square(turn / widest_turn));
  };
  TriangleMesh mesh =
      refine_surface(is_round ? coarse_round(primitive) : coarse_box(primitive.half_size), measure).mesh;
  for (Vec3d& vertex : mesh.vertices) vertex = stretch * inflated(primitive, vertex);
  return mesh;
}

}  // namespace pliant
