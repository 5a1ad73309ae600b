#include "geometry/shape.hpp"

#include <limits>

#include "geometry/mesh_file.hpp"
#include "geometry/mesh_solid.hpp"

namespace pliant {
namespace {

/// How far a bounded primitive reaches along a direction in its own frame, times the direction's length.
double support(const Primitive& primitive, const Vec3d& direction) {
  const Vec3d& half = primitive.half_size;
  switch (primitive.kind) {
    case PrimitiveKind::box:
      return dot(half, abs(direction));
    case PrimitiveKind::sphere:
      return half.x * length(direction);
    case PrimitiveKind::cylinder:
      return half.y * abs(direction.y) + half.x * std::hypot(direction.x, direction.z);
    case PrimitiveKind::capsule:
      return half.y * abs(direction.y) + half.x * length(direction);
    case PrimitiveKind::plane:
      break;
  }
  return unlimited;
}

/// The box around a primitive after a linear map of its own frame.
Bounds mapped_bounds(const Primitive& primitive, const Mat3d& map) {
  const Mat3d rows = transpose(map);
  const Vec3d reach{support(primitive, rows.x), support(primitive, rows.y), support(primitive, rows.z)};
  return {-reach, reach};
}

double primitive_volume(const Primitive& primitive) {
  const Vec3d& half = primitive.half_size;
  const double ball = 4 * pi / 3 * half.x * half.x * half.x;
  const double tube = 2 * pi * half.x * half.x * half.y;
  switch (primitive.kind) {
    case PrimitiveKind::box:
      return 8 * half.x * half.y * half.z;
    case PrimitiveKind::sphere:
      return ball;
    case PrimitiveKind::cylinder:
      return tube;
    case PrimitiveKind::capsule:
      return tube + ball;
    case PrimitiveKind::plane:
      break;
  }
  return std::numeric_limits<double>::infinity();
}

/// The rotation whose y axis is along the y column of `map`, and whose x axis is nearest its x column.
Mat3d frame_of(const Mat3d& map) {
  const Vec3d y = normalized(map.y);
  const Vec3d x = normalized(map.x - dot(map.x, y) * y);
  return {x, y, cross(x, y)};
}

bool is_diagonal(const Mat3d& a) {
  const double off_diagonal = abs(a.x.y) + abs(a.x.z) + abs(a.y.x) + abs(a.y.z) + abs(a.z.x) + abs(a.z.y);
  return off_diagonal <= 1e-14 * trace(a);
}

}  // namespace

Shape place_primitive(const Primitive& primitive, const Transform& transform) {
  const Vec3d& scale = transform.scale;
  Shape shape = primitive;
  Primitive& placed = shape.primitive;
  placed.center = transform.rotation * times(scale, primitive.center) + transform.translation;

  if (smallest(scale) == largest(scale)) {
    placed.half_size = scale.x * primitive.half_size;
  } else if (primitive.kind == PrimitiveKind::plane) {
    const Vec3d& normal = primitive.axes.y;
    placed.axes = frame_around(normalized(Vec3d{normal.x / scale.x, normal.y / scale.y, normal.z / scale.z}));
  } else {
    const Mat3d map = diagonal(scale) * primitive.axes;
    placed.axes = frame_of(map);
    const Mat3d stretch = transpose(placed.axes) * map;
    const bool stays_round = primitive.kind == PrimitiveKind::cylinder && stretch.x.x == stretch.z.z;
    if (is_diagonal(stretch) && (primitive.kind == PrimitiveKind::box || stays_round)) {
      placed.half_size = stretch * primitive.half_size;
    } else {
      shape.stretch = stretch;
    }
  }
  placed.axes = transform.rotation * placed.axes;
  return shape;
}

Shape load_mesh_shape(const std::filesystem::path& file, const Transform& transform) {
  TriangleMesh surface = read_mesh_file(file);
  for (Vec3d& vertex : surface.vertices) vertex = times(transform.scale, vertex);
  const Bounds box = bounds(surface);
  for (Vec3d& vertex : surface.vertices) vertex = vertex - middle(box);

  Shape shape = Primitive{PrimitiveKind::box, transform.rotation * middle(box) + transform.translation,
                          transform.rotation, 0.5 * extent(box)};
  shape.mesh = std::make_shared<const MeshSolid>(surface);
  return shape;
}

Bounds bounds(const Shape& shape) {
  const Primitive& frame = shape.primitive;
  Bounds box = empty_bounds();
  if (shape.mesh) {
    for (const Vec3d& vertex : shape.mesh->surface().vertices) box = merged(box, frame.axes * vertex);
  } else {
    box = mapped_bounds(frame, frame.axes * shape.stretch.value_or(identity<double>()));
  }
  return {frame.center + box.min, frame.center + box.max};
}

Bounds own_bounds(const Shape& shape) {
  return mapped_bounds(shape.primitive, shape.stretch.value_or(identity<double>()));
}

double volume(const Shape& shape) {
  if (shape.mesh) return shape.mesh->volume();
  return primitive_volume(shape.primitive) * determinant(shape.stretch.value_or(identity<double>()));
}

}  // namespace pliant
