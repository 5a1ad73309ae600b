#pragma once

#include <filesystem>
#include <vector>

#include "geometry/shape.hpp"
#include "physics/collider_surfaces.hpp"

namespace pliant {

struct MeshCollider {
  Primitive box;  ///< around every frame, with the thickness; also the frame of the vertices
  MeshSurface surface;
};

/// Reads one mesh file for each frame. Vertices that coincide in every frame become one. Repeated triangles,
/// and those with no area in any frame, are dropped. Throws InputError.
MeshCollider load_mesh_collider(const std::vector<std::filesystem::path>& files, const Transform& transform,
                                double thickness);

/// The boundary of the tetrahedra in a file.
MeshCollider load_tets_collider(const std::filesystem::path& file, const Transform& transform);

}  // namespace pliant
