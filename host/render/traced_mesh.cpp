#include "render/traced_mesh.hpp"

#include "render/chord.hpp"

namespace pliant::render {
namespace {

std::vector<Vec3f> vertices_at(const MeshSurface& surface, double time) {
  const std::size_t last = surface.frames.size() - 1;
  const double place = clamp(time * surface.fps, 0.0, double(last));
  const auto before = std::size_t(place);
  const auto share = float(place - double(before));
  const std::vector<Vec3f>& next = surface.frames[min(before + 1, last)];
  std::vector<Vec3f> vertices = surface.frames[before];
  for (std::size_t index = 0; index < vertices.size(); ++index)
    vertices[index] = vertices[index] + share * (next[index] - vertices[index]);
  return vertices;
}

}  // namespace

TracedMesh::TracedMesh(const MeshSurface& surface, double time)
    : shading_(vertices_at(surface, time), surface.triangles),
      triangles_(shading_.vertices(), surface.triangles) {
  for (const Vec3f& vertex : shading_.vertices()) tolerance_ = max(tolerance_, 4e-6 * largest(abs(vertex)));
}

// The ray is rounded to floats only once it is close to the mesh, however far away the camera stands.
std::optional<ShapeHit> TracedMesh::nearest(const Ray& ray, double from, double reach) const {
  if (triangles_.bounds().empty()) return std::nullopt;
  const Chord chord = chord_through(triangles_.bounds().grown(tolerance_), ray);
  const double start = max(from, chord.enter);
  if (chord.empty() || start >= reach) return std::nullopt;
  std::optional<ShapeHit> hit = triangles_.nearest({ray.at(start), ray.direction}, reach - start);
  if (hit) hit->distance += start;
  return hit;
}

}  // namespace pliant::render
