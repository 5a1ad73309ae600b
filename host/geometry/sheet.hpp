#pragma once

// The triangles of cloth, in the world.

#include "geometry/shape.hpp"
#include "geometry/textured_mesh.hpp"

namespace pliant {

/// The welded triangles of a mesh file. Throws InputError if any has no area.
TexturedMesh load_sheet(const std::filesystem::path& file, const Transform& transform);

/// Splits every triangle into n² like it, with n such that the mean one comes nearest to half a square of
/// this side. Throws InputError if there would be too many, as does the next.
TexturedMesh subdivide(const TexturedMesh& sheet, double spacing);

/// Across the middle of a box's thinnest direction.
TexturedMesh middle_sheet(const Primitive& box, double spacing);

/// The surface of a shape that is a primitive, a mesh or tetrahedra, facing outward.
TriangleMesh world_surface(const Shape& shape, double longest_edge);

}  // namespace pliant
