#pragma once

// Pieces of matter that are known by their moments, and how to gather them into larger ones.

#include <limits>
#include <vector>

#include "physics/matrix.hpp"

namespace pliant {

struct Piece {
  double volume = 0;
  Vec3d centroid{};
  Mat3d spread{};  ///< the mean of r rᵀ about the centroid
};

inline Piece box_piece(const Vec3d& center, const Vec3d& size) {
  return {size.x * size.y * size.z, center, diagonal((1.0 / 12) * times(size, size))};
}

/// Exact, by the parallel axis theorem.
inline Piece combined(const Piece& a, const Piece& b) {
  if (a.volume == 0) return b;
  const double volume = a.volume + b.volume, share = b.volume / volume;
  const Vec3d arm = b.centroid - a.centroid;
  return {volume, a.centroid + share * arm,
          (1 - share) * a.spread + share * b.spread + (share * (1 - share)) * outer(arm, arm)};
}

struct PieceGraph {
  struct Joint {
    int first, second;
    double size = 0;  ///< the area or the length that the two share, where it is known
  };

  std::vector<Piece> pieces;
  std::vector<Joint> joints;
};

void append(PieceGraph& graph, const PieceGraph& more);

/// The group of each piece, numbered from 0, or -1 for none.
using PieceGroups = std::vector<int>;

/// One piece for each group. Each joint comes once, with the lower piece first, and in rising order.
PieceGraph contracted(const PieceGraph& graph, const PieceGroups& groups);

/// Splits groups into their connected parts.
PieceGroups connected_groups(const PieceGraph& graph, const PieceGroups& groups);

/// Puts each piece that is under a quarter of its largest neighbour with a larger one. Pieces are judged as
/// they are given, so a thick part takes only the nearest piece of a thin one. Every group has some volume.
/// A piece stays if the box with its spread has a diagonal over `widest`.
PieceGroups sliver_groups(const PieceGraph& graph, double widest = std::numeric_limits<double>::infinity());

}  // namespace pliant
