#pragma once

#include "surface/cracks/scored_mesh.hpp"

namespace pliant::surface {

/// Evens out the cracks at rest over about `reach` spacings: first their rims, and then the faces within
/// those (Wang 2020, section 3.5.4). Each joint stays inside its own simplex, so the rims stay on the skin,
/// no crack leaves the body, and no core is turned inside out.
void smooth_cracks(ScoredMesh& scored, const std::vector<Vec3d>& vertices, double reach);

}  // namespace pliant::surface
