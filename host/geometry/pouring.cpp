#include "geometry/pouring.hpp"

#include <fmt/core.h>

#include "geometry/inverse.hpp"
#include "geometry/tile.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// Radians about the stream, so that the period of the Poisson points does not line up with the grid.
constexpr double poisson_twist = 0.4;

/// The values of t for which point + t direction is inside something.
struct Span {
  double low = -unlimited, high = unlimited;

  /// Keeps the part where one coordinate is under `half` in size.
  void clip(double point, double direction, double half) {
    if (abs(direction) < 1e-12) {
      if (abs(point) >= half) high = -unlimited;
      return;
    }
    low = max(low, -point / direction - half / abs(direction));
    high = min(high, -point / direction + half / abs(direction));
  }
};

/// The t at which point + t direction is nearest the origin.
double nearest_place(const Vec3d& point, const Vec3d& direction) {
  const double scale = dot(direction, direction);
  return scale > 1e-24 ? -dot(point, direction) / scale : 0;
}

/// Whether a line passes through a primitive, in the primitive's own frame. `direction` has unit length.
bool pierces(const Primitive& primitive, const Vec3d& point, const Vec3d& direction) {
  const Vec3d& half = primitive.half_size;
  Span span;
  if (primitive.kind == PrimitiveKind::box) {
    for (int axis = 0; axis < 3; ++axis) span.clip(point[axis], direction[axis], half[axis]);
    return span.low < span.high;
  }
  if (primitive.kind == PrimitiveKind::cylinder) {
    span.clip(point.y, direction.y, half.y);
    const Vec3d radial{point.x, 0, point.z}, drift{direction.x, 0, direction.z};
    return span.low < span.high &&
           length(radial + clamp(nearest_place(radial, drift), span.low, span.high) * drift) < half.x;
  }
  // Seen along the line, a capsule is all that lies within its radius of a segment, and a sphere of a point.
  const double reach = primitive.kind == PrimitiveKind::capsule ? half.y : 0;
  const Vec3d seen = cross(point, direction), axis = cross(Vec3d{0, 1, 0}, direction);
  return length(seen + clamp(nearest_place(seen, axis), -reach, reach) * axis) < half.x;
}

/// A frame whose y axis is the direction, and whose x axis follows the axis that lies most across it.
Mat3d frame_across(const Vec3d& direction) {
  const Vec3d size = abs(direction);
  Vec3d across{};
  across[size.x == smallest(size) ? 0 : size.z == smallest(size) ? 2 : 1] = 1;
  across = normalized(across - dot(across, direction) * direction);
  return {across, direction, cross(across, direction)};
}

/// The points of one period, from 0 to Tile::side along each axis. A lattice is symmetric about the middle of
/// a silhouette that is `width` spacings across.
std::vector<Vec3d> periodic_points(Sampling sampling, std::uint64_t seed, const Vec3d& width) {
  const auto offset = [](double cells) { return std::fmod(max(std::round(cells), 1.0), 2) == 0 ? 0.5 : 0; };
  if (sampling == Sampling::grid) return grid_tile({offset(width.x), 0.5, offset(width.z)}).points;
  const Tile tile = poisson_tile(seed);
  std::vector<Vec3d> points = tile.points;
  for (Vec3d& point : points) {
    point = (1.0 / Tile::side) * (transpose(tile.steps) * point);
    for (int axis = 0; axis < 3; ++axis) point[axis] -= Tile::side * std::floor(point[axis] / Tile::side);
  }
  return points;
}

}  // namespace

double silhouette_area(const Shape& nozzle, const Vec3d& direction) {
  // A linear map multiplies the volume that a shape sweeps by its determinant.
  const Mat3d stretch = nozzle.stretch.value_or(identity<double>());
  const Vec3d sweep = abs(inverted(stretch) * (transpose(nozzle.primitive.axes) * normalized(direction)));
  const Vec3d& half = nozzle.primitive.half_size;
  const double disc = pi * square(half.x), side = 4 * half.x * half.y * std::hypot(sweep.x, sweep.z);
  switch (nozzle.primitive.kind) {
    case PrimitiveKind::box:
      return determinant(stretch) * 4 * dot(sweep, {half.y * half.z, half.z * half.x, half.x * half.y});
    case PrimitiveKind::sphere:
      return determinant(stretch) * disc * length(sweep);
    case PrimitiveKind::cylinder:
      return determinant(stretch) * (disc * sweep.y + side);
    case PrimitiveKind::capsule:
      return determinant(stretch) * (disc * length(sweep) + side);
    case PrimitiveKind::plane:
      break;
  }
  return unlimited;
}

Stream::Stream(const Shape& nozzle, const Vec3d& velocity, double spacing, Sampling sampling,
               std::uint64_t seed)
    : layers_(Tile::side), layer_interval_(spacing / length(velocity)) {
  const double area = silhouette_area(nozzle, velocity);
  if (!(area <= most_points_per_layer * square(spacing))) {
    throw InputError(fmt::format("cannot pour through {:g} m² at a spacing of {:g} m", area, spacing));
  }
  const Primitive& placed = nozzle.primitive;
  const Mat3d frame = frame_across(transpose(placed.axes) * normalized(velocity)) *
                      rotation_matrix({0, sampling == Sampling::grid ? 0 : poisson_twist, 0});
  const Mat3d to_world = placed.axes * frame;
  const Mat3d to_primitive = inverted(nozzle.stretch.value_or(identity<double>())) * frame;
  const Vec3d direction = normalized(to_primitive.y);
  Shape seen = nozzle;
  seen.primitive.axes = transpose(frame);
  const Vec3d width = (1 / spacing) * extent(bounds(seen));

  // A tile's y is the distance upstream.
  std::size_t count = 0;
  for (const Vec3d& point : periodic_points(sampling, seed, width)) {
    const int index = min(static_cast<int>(point.y), Tile::side - 1);
    const auto first_copy = [&](int axis) {
      return std::ceil((-width[axis] / 2 - point[axis]) / Tile::side);
    };
    for (auto i = static_cast<std::int64_t>(first_copy(0)); point.x + Tile::side * i <= width.x / 2; ++i) {
      for (auto k = static_cast<std::int64_t>(first_copy(2)); point.z + Tile::side * k <= width.z / 2; ++k) {
        const Vec3d place =
            spacing * Vec3d{point.x + Tile::side * i, index + 0.5 - point.y, point.z + Tile::side * k};
        if (!pierces(placed, to_primitive * place, direction)) continue;
        layers_[index].push_back(placed.center + to_world * place);
        ++count;
      }
    }
  }
  if (count == 0) {
    layers_.front().push_back(placed.center);
    count = 1;
  }
  points_per_layer_ = static_cast<double>(count) / Tile::side;
  point_volume_ = area * spacing / points_per_layer_;
}

}  // namespace pliant
