#pragma once

// The parts of a topology that are made once it has its nodes.

#include "solvers/elastons/topology.hpp"

namespace pliant::elastons {

/// Those to the grips, and the seams between neighbouring nodes.
std::vector<Tie> find_ties(const Body& body, const State& state, const Topology& topology);

/// `graph` has the links that hold.
std::vector<Exposure> find_exposures(const Body& body, const State& state, const Lists<std::uint32_t>& graph);

}  // namespace pliant::elastons
