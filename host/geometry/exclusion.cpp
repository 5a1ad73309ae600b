#include "geometry/exclusion.hpp"

#include "geometry/mesh_solid.hpp"
#include "geometry/trilinear.hpp"

namespace pliant {
namespace {

TriangleMesh first_frame(const MeshSurface& surface) {
  TriangleMesh mesh;
  for (const Vec3f& vertex : surface.frames.front()) mesh.vertices.push_back(cast<double>(vertex));
  for (const auto& [a, b, c] : surface.triangles) {
    mesh.faces.push_back({static_cast<int>(a), static_cast<int>(b), static_cast<int>(c)});
  }
  return mesh;
}

}  // namespace

Exclusion::Exclusion(const Primitive& placed, const std::shared_ptr<const MeshSurface>& mesh,
                     const std::shared_ptr<const LevelSet>& level_set, bool hollow)
    : placed_(placed), level_set_(level_set) {
  if (!mesh) return;
  const TriangleMesh surface = first_frame(*mesh);
  triangles_ = std::make_shared<const TriangleTree>(surface.triangles());
  if (!hollow) inside_ = std::make_shared<const MeshSolid>(surface, OpenShells::ignore);
  half_thickness_ = mesh->thickness / 2;
}

bool Exclusion::covers(const Vec3d& world_point, double margin) const {
  const Vec3d point = transpose(placed_.axes) * (world_point - placed_.center);
  if (!triangles_ && !level_set_) {
    return nearest_surface(placed_.kind, placed_.half_size, point).distance <= margin;
  }
  if (largest(abs(point) - placed_.half_size) > max(margin, 0.0)) return false;
  if (level_set_) {
    return trilinear(level_set_->voxel, (1 / level_set_->voxel_size) * (point - level_set_->origin)) <=
           margin;
  }
  const double reach = margin + half_thickness_;
  if (triangles_->reaches(point, abs(reach))) return reach >= 0;
  return inside_ && inside_->contains(point);
}

}  // namespace pliant
