#pragma once

// Each tetrahedron is four cuboids, one at each corner, and the cuboids around a particle are its core (Wang
// 2020, section 3.5.1). The paper simulates the skin's vertices too. Here a vertex that is not a particle
// adds its cuboids to the core of the nearest one.

#include <string>
#include <vector>

#include "geometry/rest_shape.hpp"
#include "surface/cracks/simplex.hpp"

namespace pliant::surface {

/// A face between two cores, from a carried skin down to the tetrahedra. It faces out of the first core.
struct Stitch {
  std::array<Simplex, 3> corners;  ///< each is a point within that edge or face
  std::array<int, 2> cores;
};

/// A body at rest, in the world.
struct CoreMesh {
  std::vector<Vec3d> particles;  ///< by id, which also numbers their cores; a few may have none
  TetMesh mesh;                  ///< a carried skin's vertices are among its own, though in no tetrahedron
  std::vector<int> cores;        ///< one per vertex
  std::vector<Face> skin;
  std::vector<Uv> uvs;           ///< three per face of the skin, or none
  std::vector<Stitch> stitches;  ///< none unless the skin is carried
  std::string remark;            ///< for the user, if it is
};

/// Makes the tetrahedra if the shape has none: ones that join its particles and its skin's vertices or, where
/// that fails, a lattice. Throws InputError if even that is impossible.
CoreMesh make_core_mesh(RestShape shape, double spacing);

}  // namespace pliant::surface
