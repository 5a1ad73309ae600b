#include "geometry/shape.hpp"

#include <limits>
#include <utility>

#include "geometry/level_set_solid.hpp"
#include "geometry/mesh_file.hpp"
#include "geometry/mesh_solid.hpp"
#include "geometry/tet_file.hpp"
#include "geometry/tet_solid.hpp"
#include "geometry/thick_surface.hpp"
#include "geometry/weld.hpp"
#include "pliant/error.hpp"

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

/// `center` is where the solid's own origin lies once it is scaled.
Shape solid_shape(std::shared_ptr<const Solid> solid, const Vec3d& center, const Transform& transform) {
  const Bounds box = solid->turned_bounds(identity<double>());
  Shape shape = placed_box(center, 2.0 * max(max(-box.min, box.max), Vec3d{}), transform);
  shape.solid = std::move(solid);
  return shape;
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

Primitive placed_box(const Vec3d& center, const Vec3d& size, const Transform& transform) {
  return {PrimitiveKind::box, transform.rotation * center + transform.translation, transform.rotation,
          0.5 * size};
}

Shape load_mesh_shape(const std::filesystem::path& file, const Transform& transform) {
  TexturedMesh surface = read_textured_mesh(file);
  const Vec3d center = scale_and_center(surface.mesh, transform.scale);
  Shape shape = placed_box(center, extent(bounds(surface.mesh)), transform);
  shape.solid = std::make_shared<const MeshSolid>(surface.mesh);
  shape.surface = std::make_shared<const TexturedMesh>(std::move(surface));
  return shape;
}

Shape load_shell_shape(const std::filesystem::path& file, double thickness, const Transform& transform) {
  TriangleMesh surface = read_mesh_file(file);
  const Vec3d center = scale_and_center(surface, transform.scale);
  TriangleMesh welded = weld(surface);
  if (area(welded) == 0) throw InputError(file.string() + ": no face has any area");
  Shape shape =
      solid_shape(std::make_shared<const ThickSurface>(std::move(welded), thickness), center, transform);
  shape.thickness = thickness;
  return shape;
}

Shape load_tets_shape(const std::filesystem::path& file, const Transform& transform) {
  TetMesh mesh = read_tet_file(file);
  Bounds box = empty_bounds();
  for (const Vec3d& vertex : mesh.vertices) box = merged(box, vertex);
  for (Vec3d& vertex : mesh.vertices) vertex = times(transform.scale, vertex - middle(box));
  Shape shape =
      solid_shape(std::make_shared<const TetSolid>(mesh), times(transform.scale, middle(box)), transform);
  shape.tets = std::make_shared<const TetMesh>(std::move(mesh));
  return shape;
}

Shape load_volume_shape(const std::filesystem::path& file, const std::string& grid,
                        const Transform& transform) {
  const auto solid = std::make_shared<const LevelSetSolid>(VdbGrid::read(file, grid), transform.scale);
  if (solid->volume() == 0) throw InputError(file.string() + ": the level set encloses no volume");
  return solid_shape(solid, solid->center(), transform);
}

std::vector<Vec3d> placed_points(std::vector<Vec3d> points, const Transform& transform) {
  for (Vec3d& point : points)
    point = transform.rotation * times(transform.scale, point) + transform.translation;
  return points;
}

Shape cloud_shape(std::vector<Vec3d> positions, double spacing) {
  Bounds box = empty_bounds();
  for (const Vec3d& position : positions) box = merged(box, position);
  Shape shape = placed_box(middle(box), extent(box) + splat(spacing), {});
  shape.cloud =
      std::make_shared<const PointCloud>(PointCloud{std::move(positions), spacing * spacing * spacing});
  return shape;
}

Bounds bounds(const Shape& shape) {
  const Primitive& frame = shape.primitive;
  const Bounds box = shape.solid
                         ? shape.solid->turned_bounds(frame.axes)
                         : mapped_bounds(frame, frame.axes * shape.stretch.value_or(identity<double>()));
  return {frame.center + box.min, frame.center + box.max};
}

Bounds own_bounds(const Shape& shape) {
  return mapped_bounds(shape.primitive, shape.stretch.value_or(identity<double>()));
}

double volume(const Shape& shape) {
  if (shape.solid) return shape.solid->volume();
  if (shape.cloud) return shape.cloud->point_volume * static_cast<double>(shape.cloud->positions.size());
  return primitive_volume(shape.primitive) * determinant(shape.stretch.value_or(identity<double>()));
}

}  // namespace pliant
