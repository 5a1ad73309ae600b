#pragma once

#include <array>
#include <string>
#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// A shape's tetrahedra and the surface that shows it, both in the world.
struct FilledShape {
  TetMesh mesh;
  /// The skin's triangles, facing outward. Unless the skin is carried, they are the boundary of the mesh and
  /// index its vertices.
  std::vector<Face> faces;
  std::vector<Vec3d> carried_vertices;    ///< those of a skin that the tetrahedra only approximate; or none
  std::vector<std::array<float, 2>> uvs;  ///< three per face, or none
  std::string remark;                     ///< for the user, if the shape was not filled in the best way

  bool is_carried() const { return !carried_vertices.empty(); }
};

}  // namespace pliant
