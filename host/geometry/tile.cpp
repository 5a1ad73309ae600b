#include "geometry/tile.hpp"

#include <algorithm>
#include <span>
#include <utility>

namespace pliant {
namespace {

void split(std::span<Vec3d> points, int node, std::vector<Bounds>& boxes) {
  Bounds box = empty_bounds();
  for (const Vec3d& point : points) box = merged(box, point);
  boxes[node] = box;
  if (points.size() == Tile::leaf_size) return;

  const int axis = longest_axis(box);
  std::ranges::stable_sort(points, {}, [axis](const Vec3d& point) { return point[axis]; });
  split(points.first(points.size() / 2), 2 * node, boxes);
  split(points.last(points.size() / 2), 2 * node + 1, boxes);
}

}  // namespace

Tile::Tile(std::vector<Vec3d> unordered, const Mat3d& rotation)
    : points(std::move(unordered)), steps(double{side} * rotation), boxes(2 * size / leaf_size) {
  for (Vec3d& point : points) point = rotation * point;
  split(points, 1, boxes);
}

Tile grid_tile(const Vec3d& offset) {
  std::vector<Vec3d> points;
  points.reserve(Tile::size);
  for (int index = 0; index < Tile::size; ++index) {
    const Vec3i cell{index % Tile::side, index / Tile::side % Tile::side, index / square(Tile::side)};
    points.push_back(offset + cast<double>(cell));
  }
  return {std::move(points), identity<double>()};
}

}  // namespace pliant
