#pragma once

#include <vector>

#include "solvers/lanes.hpp"

namespace pliant::contract {

/// The embedding's linear system for a block, a strand, a pair and some lone points, none of which are
/// joined.
struct Pieces {
  static constexpr std::size_t rows = 320, width = 32;

  Pieces();

  std::vector<std::uint32_t> starts, other;
  std::vector<float> weight, columns;
  std::vector<Vec4f> right_sides;  ///< and the diagonal
  std::vector<Vec3d> solution;     ///< by Eigen's Cholesky factorisation
};

}  // namespace pliant::contract
