#pragma once

#include <cstdint>
#include <vector>

#include "geometry/bounds.hpp"
#include "physics/matrix.hpp"

namespace pliant {

/// A cube of points, one per unit volume, whose copies fill space without a seam.
struct Tile {
  static constexpr int side = 16;
  static constexpr int size = side * side * side;
  static constexpr int leaf_size = 8;

  /// Halves the points again and again along their longest extent, which orders them and gives `boxes`.
  Tile(std::vector<Vec3d> unordered, const Mat3d& rotation);

  std::vector<Vec3d> points;
  Mat3d steps;  ///< copy (i, j, k) of the tile is shifted by steps (i, j, k)
  /// A binary tree: box 1 holds all points, and boxes 2n and 2n + 1 hold the two halves of box n's run.
  std::vector<Bounds> boxes;
};

/// The points `offset` + (i, j, k).
Tile grid_tile(const Vec3d& offset);

/// Blue noise. It is turned at random, so that its period lines up with no face and no simulation grid.
Tile poisson_tile(std::uint64_t seed);

}  // namespace pliant
