#pragma once

#include <optional>

#include "physics/collider_surfaces.hpp"
#include "render/mesh_shading.hpp"
#include "render/shape_set.hpp"

namespace pliant::render {

/// A collider's triangles as they are bent at one time, in the collider's own frame. They have two sides.
class TracedMesh {
 public:
  TracedMesh(const MeshSurface& surface, double time);

  /// The first triangle between two distances along a ray.
  std::optional<ShapeHit> nearest(const Ray& ray, double from, double reach) const;
  bool blocks(const Ray& ray, double reach) const { return triangles_.blocks(ray, reach); }

  /// Places nearer together than this cannot be told apart in the mesh's single precision, m.
  double tolerance() const { return tolerance_; }

  const MeshShading& shading() const { return shading_; }

 private:
  MeshShading shading_;
  ShapeSet triangles_;
  double tolerance_ = 0;
};

}  // namespace pliant::render
