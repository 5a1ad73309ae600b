#pragma once

// Which samples bear on which elastons (section 3 of the notes). It follows from the State alone.

#include "solvers/elastons/state.hpp"
#include "solvers/lists.hpp"

namespace pliant::elastons {

struct Elaston {
  double volume = 0;
  Vec3d center{};
  Mat3d axes{};  ///< times its transpose, the covariance of its material
  std::int32_t holder = -1;
  std::uint32_t piece = 0;
};

/// A copy of a sample, for one connected set of the elastons in its support.
struct Node {
  std::uint32_t sample, piece;
  std::int32_t holder;
  double volume = 0;  ///< its share of its points'
  /// Row by row, its functions in terms of the monomials about its sample's centre, in units of the radius.
  /// The first is 1, and they are orthonormal under its mass. So the mass matrix is diagonal.
  std::array<double, most_terms * most_terms> basis{};
  std::array<Vec3d, 4> rest{};  ///< the first coefficients of the place at rest. The others are zero
};

/// A spring between two fields: on their difference at a place, and on its changes along three axes.
struct Tie {
  Vec3d place;
  Mat3d axes;
  double stiffness;       ///< over Young's modulus, in m
  std::uint32_t elaston;  ///< the first field is the one in this elaston, unless that is `none`
  std::uint32_t first;    ///< and then it is this node's polynomial
  std::uint32_t second;   ///< the node whose polynomial is the other
};

/// What contact needs to know of a point.
struct Exposure {
  Vec3f outward;   ///< at rest: of unit length, or zero on a sheet or a strand
  float standoff;  ///< the share of its radius that it keeps from faces; or zero if it is buried
};

struct Topology {
  Topology() = default;
  Topology(const Body& body, const State& state);

  int terms = 0;
  std::vector<Mat3d> cells;  ///< per point, from its centre to the middles of three of its faces
  std::vector<Elaston> elastons;
  Lists<std::uint32_t> members, supports;  ///< each elaston's points and its nodes
  std::vector<Node> nodes;                 ///< piece by piece
  std::vector<std::uint32_t> piece_starts;
  std::vector<Tie> ties;
  std::vector<Exposure> exposures;
};

}  // namespace pliant::elastons
