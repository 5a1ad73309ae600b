#include "geometry/weld.hpp"

#include <algorithm>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/face_index.hpp"

namespace pliant {
namespace {

double usual_tolerance(const TriangleMesh& mesh) { return 2e-6 * length(extent(bounds(mesh))); }

/// Faces stay in their order, the collapsed ones too.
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
    welded.faces.push_back(face);
  }
  return welded;
}

void drop_repeated_faces(TriangleMesh& mesh) {
  std::vector<Face>& faces = mesh.faces;
  std::erase_if(faces, [](const Face& f) { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0]; });
  for (Face& face : faces) face = canonical_face(face);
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

TriangleMesh weld(const TriangleMesh& mesh) { return weld(mesh, usual_tolerance(mesh)); }

TexturedMesh weld(const TexturedMesh& surface) {
  TexturedMesh welded{merge_vertices(surface.mesh, usual_tolerance(surface.mesh))};
  const std::vector<Face> sources = welded.mesh.faces;
  drop_repeated_faces(welded.mesh);
  if (surface.uvs.empty()) return welded;
  const FaceIndex index(sources);
  for (const Face& face : welded.mesh.faces) {
    const int source = index.find(face);
    for (const int vertex : face) {
      const auto corner = std::ranges::find(sources[source], vertex) - sources[source].begin();
      welded.uvs.push_back(surface.uvs[3 * source + corner]);
    }
  }
  return welded;
}

}  // namespace pliant
