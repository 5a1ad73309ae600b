#pragma once

#include "elastons/basis.hpp"
#include "solvers/elastons/tables.hpp"

namespace pliant::elastons {

/// What a row takes from each of a node's monomials, with a column for each measure.
template <int Measures>
using Shares = Eigen::Matrix<double, most_terms, Measures>;

/// For each of an elaston's nodes, the best linear fit to the gradient over the elaston's material. It is
/// made of differences across each point, so no stretch or kink between two points goes unseen. The paper
/// takes derivatives at the elaston's centre, which locks sooner and lets a drawn strand part without a
/// force.
std::vector<Shares<elaston_measures>> fit_gradients(const Body& body, const State& state,
                                                    const Topology& topology, std::size_t elaston);

}  // namespace pliant::elastons
