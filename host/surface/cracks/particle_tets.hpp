#pragma once

#include "surface/cracks/core_mesh.hpp"

namespace pliant::surface {

/// The tetrahedra and cores of a body of particles, in its shape's own frame. If the skin cannot be their
/// boundary they are a lattice, and the result has a remark but no skin.
CoreMesh fill_around_particles(const RestShape& shape, double spacing);

}  // namespace pliant::surface
