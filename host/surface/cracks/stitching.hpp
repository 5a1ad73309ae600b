#pragma once

#include "surface/cracks/core_mesh.hpp"

namespace pliant::surface {

/// Gives a body a skin that its tetrahedra only approximate. Each of the skin's vertices joins the core of
/// the nearest vertex of their boundary, which is sunk below the skin, and stitches close every core again.
void stitch_on_skin(CoreMesh& body, const TexturedMesh& skin);

}  // namespace pliant::surface
