#include "geometry/weld.hpp"

#include <algorithm>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/disjoint_sets.hpp"

namespace pliant {
namespace {

TriangleMesh merge_vertices(const TriangleMesh& mesh, double tolerance) {
  std::vector<Bounds> boxes;
  boxes.reserve(mesh.vertices.size());
  for (const Vec3d& vertex : mesh.vertices) boxes.push_back({vertex, vertex});
  const BoxTree tree(boxes);

  TriangleMesh welded;
  std::vector<int> new_index(mesh.vertices.size(), -1);
  for (Face face : mesh.faces) {
    for (int& vertex : face) {
      if (new_index[vertex] < 0) {
        const Bounds reach = widened(boxes[vertex], tolerance);
        tree.for_each_near(reach, [&](int other) {
          if (new_index[other] < 0 && overlaps(reach, boxes[other])) {
            new_index[other] = static_cast<int>(welded.vertices.size());
          }
        });
        welded.vertices.push_back(mesh.vertices[vertex]);
      }
      vertex = new_index[vertex];
    }
    if (face[0] != face[1] && face[1] != face[2] && face[2] != face[0]) welded.faces.push_back(face);
  }
  return welded;
}

/// A face with its lowest vertex first, so that equal faces are equal arrays.
Face canonical(Face face) {
  std::rotate(face.begin(), std::min_element(face.begin(), face.end()), face.end());
  return face;
}

void drop_repeated_faces(TriangleMesh& mesh) {
  std::vector<Face>& faces = mesh.faces;
  for (Face& face : faces) face = canonical(face);
  std::ranges::sort(faces);
  faces.erase(std::unique(faces.begin(), faces.end()), faces.end());
  const auto has_back = [&](const Face& face) {
    return std::ranges::binary_search(faces, Face{face[0], face[2], face[1]});
  };

  DisjointSets pieces(mesh.vertices.size());
  for (const Face& face : faces) {
    pieces.join(face[0], face[1]);
    pieces.join(face[0], face[2]);
  }
  std::vector<bool> double_sided(mesh.vertices.size(), true);
  for (const Face& face : faces) {
    if (!has_back(face)) double_sided[pieces.find(face[0])] = false;
  }

  std::vector<Face> kept;
  for (const Face& face : faces) {
    if (double_sided[pieces.find(face[0])] ? face[1] < face[2] : !has_back(face)) kept.push_back(face);
  }
  faces = std::move(kept);
}

}  // namespace

TriangleMesh weld(const TriangleMesh& mesh, double tolerance) {
  TriangleMesh welded = merge_vertices(mesh, tolerance);
  drop_repeated_faces(welded);
  return welded;
}

}  // namespace pliant
