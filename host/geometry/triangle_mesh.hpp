#pragma once

#include <array>
#include <vector>

#include "geometry/bounds.hpp"

namespace pliant {

/// Three indices of vertices, anticlockwise as seen from the front.
using Face = std::array<int, 3>;

struct Triangle {
  Vec3d a, b, c;
};

struct TriangleMesh {
  std::vector<Vec3d> vertices;
  std::vector<Face> faces;

  Triangle triangle(const Face& face) const {
    return {vertices[face[0]], vertices[face[1]], vertices[face[2]]};
  }
};

/// The normal times the area.
inline Vec3d area_vector(const Triangle& t) { return 0.5 * cross(t.b - t.a, t.c - t.a); }
inline Vec3d centroid(const Triangle& t) { return (1.0 / 3) * (t.a + t.b + t.c); }
inline Bounds bounds(const Triangle& t) { return {min(min(t.a, t.b), t.c), max(max(t.a, t.b), t.c)}; }

inline Bounds bounds(const TriangleMesh& mesh) {
  Bounds box = empty_bounds();
  for (const Face& face : mesh.faces) box = merged(box, bounds(mesh.triangle(face)));
  return box;
}

}  // namespace pliant
