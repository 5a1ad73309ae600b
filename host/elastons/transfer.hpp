#pragma once

// From one discretisation of a body to the next. Each takes a state with its strains, and its topology.

#include "solvers/elastons/topology.hpp"

namespace pliant::elastons {

/// The state at time 0.
void start_body(const Model& party, State& state, Topology& topology);

/// Lets cuts, removals and the grips in `holders` take effect. The samples stay, and so does the field.
void rearrange(const Body& body, State& state, Topology& topology);

/// Makes the present shape the rest state, and samples it anew (section 2 of the notes).
void resample(const Body& body, State& state, Topology& topology);

/// Each point's deformation gradient from the rest state.
std::vector<Mat3d> point_maps(const Body& body, const State& state, const Topology& topology);

/// The elastic strain at a point, from its elaston's four.
Mat3d strain_at(const Elaston& elaston, const Moments<double>& strains, const Vec3d& rest_place);

}  // namespace pliant::elastons
