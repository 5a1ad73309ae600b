#include "geometry/tet_solid.hpp"

namespace pliant {

TetSolid::TetSolid(const TetMesh& mesh)
    : boundary_(Shell{TriangleMesh{mesh.vertices, boundary_faces(mesh)}.triangles()}),
      volume_(pliant::volume(mesh)) {}

bool TetSolid::contains(const Vec3d& point) const {
  return overlaps(boundary_.bounds(), {point, point}) && boundary_.winding_number(point) > 0.5;
}

Coverage TetSolid::coverage(const Bounds& box) const {
  if (boundary_.touches(box)) return Coverage::partial;
  return contains(middle(box)) ? Coverage::inside : Coverage::outside;
}

Bounds TetSolid::turned_bounds(const Mat3d& rotation) const {
  Bounds box = empty_bounds();
  for (const Triangle& t : boundary_.triangles()) {
    box = merged(box, bounds(Triangle{rotation * t.a, rotation * t.b, rotation * t.c}));
  }
  return box;
}

}  // namespace pliant
