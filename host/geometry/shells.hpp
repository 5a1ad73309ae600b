#pragma once

#include <vector>

#include "geometry/disjoint_sets.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

struct Segment {
  Vec3d start, end;
};

/// A piece of a mesh that bounds one region, with all its triangles wound the same way.
struct Shell {
  std::vector<Triangle> triangles;
  std::vector<Segment> rim;  ///< the sides that no other triangle cancels; none if the shell is closed
};

/// Winds each patch of neighbouring faces the way that most of its area is wound, and returns the patches.
/// `faces` starts as a copy of the mesh's. One is turned by swapping its last two corners.
DisjointSets orient_patches(const TriangleMesh& mesh, std::vector<Face>& faces);

/// Splits a welded mesh into shells. Faces are turned to agree with their neighbours, the way that most of
/// the area already faces. Open pieces whose rims meet, as across a crack, form one shell.
std::vector<Shell> find_shells(const TriangleMesh& mesh);

}  // namespace pliant
