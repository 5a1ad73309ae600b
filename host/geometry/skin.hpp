#pragma once

// From the triangles of a file to the surface that bounds, or is carried by, a shape's tetrahedra.

#include <string>

#include "geometry/solid.hpp"
#include "geometry/textured_mesh.hpp"

namespace pliant {

/// Welded, and wound to face out of the solid.
TexturedMesh tidy_skin(const TexturedMesh& surface, const Solid& solid);

/// Why a tidy skin cannot be the boundary of tetrahedra, as a clause for the user. Empty if it can.
std::string find_skin_flaw(const TriangleMesh& mesh);

/// Splits the triangles that have an edge longer than `longest_edge`, each in its own plane, and keeps the
/// rest.
TexturedMesh split_long_triangles(const TexturedMesh& surface, double longest_edge);

}  // namespace pliant
