#pragma once

#include "geometry/fragment_mesh.hpp"

namespace pliant {

/// Evens out the spikes that tetrahedra leave between fragments. The skin does not move, so the fragments
/// still add up to the body.
void smooth_interfaces(FragmentMesh& mesh);

}  // namespace pliant
