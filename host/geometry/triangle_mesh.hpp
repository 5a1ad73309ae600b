#pragma once

#include <array>
#include <vector>

#include "geometry/bounds.hpp"

namespace pliant {

/// Three indices of vertices, anticlockwise as seen from the front.
using Face = std::array<int, 3>;

/// A face with its lowest vertex first, so that equal faces are equal arrays.
inline Face canonical_face(const Face& face) {
  const int first = face[0] <= min(face[1], face[2]) ? 0 : face[1] <= face[2] ? 1 : 2;
  return {face[first], face[(first + 1) % 3], face[(first + 2) % 3]};
}

struct Triangle {
  Vec3d a, b, c;
};

struct TriangleMesh {
  std::vector<Vec3d> vertices;
  std::vector<Face> faces;

  Triangle triangle(const Face& face) const {
    return {vertices[face[0]], vertices[face[1]], vertices[face[2]]};
  }

  std::vector<Triangle> triangles() const {
    std::vector<Triangle> all;
    all.reserve(faces.size());
    for (const Face& face : faces) all.push_back(triangle(face));
    return all;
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

inline double area(const TriangleMesh& mesh) {
  double total = 0;
  for (const Face& face : mesh.faces) total += length(area_vector(mesh.triangle(face)));
  return total;
}

/// Scales a mesh about the origin, then centres the box around it on zero. Returns where that centre was.
inline Vec3d scale_and_center(TriangleMesh& mesh, const Vec3d& scale) {
  for (Vec3d& vertex : mesh.vertices) vertex = times(scale, vertex);
  const Vec3d center = middle(bounds(mesh));
  for (Vec3d& vertex : mesh.vertices) vertex = vertex - center;
  return center;
}

}  // namespace pliant
