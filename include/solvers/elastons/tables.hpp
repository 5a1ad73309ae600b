#pragma once

// The basis functions as numbers in rows of lanes, made on the host for the fast back ends.

#include "solvers/elastons/topology.hpp"
#include "solvers/lanes.hpp"

namespace pliant::elastons {

/// How many linear measures of a field a row takes. An elaston takes the moments of its gradient, column by
/// column; a tie its value and three changes; and a point its value.
inline constexpr int elaston_measures = 12, tie_measures = 4, point_measures = 1;

/// Each row has a few nodes. All rows of a slice have as many, as the spare ones have weights of zero. A
/// field holds each node's coefficients together.
struct Stencils {
  std::vector<std::uint32_t> starts;  ///< each slice's first layer, which has one node of each row
  std::vector<std::uint32_t> firsts;  ///< per layer and lane, where the node's coefficients begin
  std::vector<std::uint32_t> slots;   ///< likewise, where the loads on them go
  std::vector<float> weights;         ///< per layer, term, measure and lane
};

/// Masses are in units of the body's `point_volume` of material.
struct Tables {
  Tables(const Body& body, const State& state, const Topology& topology);

  Stencils elastons, ties, points;
  std::vector<std::uint32_t> row_of_elaston;  ///< those with equally many nodes share slices
  std::vector<float> volumes;                 ///< per row of elastons: what takes a stress to a load
  std::vector<float> tie_stiffnesses;
  std::vector<std::uint32_t> slot_starts;  ///< each node's, which follow each other
  std::size_t slot_count = 0;              ///< with the spare ones
  std::size_t most_layers = 0;             ///< of a point
  std::vector<float> stiffnesses;          ///< per coefficient, about the diagonal of the matrix
};

}  // namespace pliant::elastons
