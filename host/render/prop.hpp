#pragma once

#include <memory>

#include "io/run_record.hpp"
#include "render/traced_mesh.hpp"

namespace pliant::render {

enum class Finish {
  solid,       ///< opaque. A plane is seen only from its open side, and hides no light but close to it
  shadowless,  ///< opaque, but it would put the material in the dark, so light passes through
  glass,       ///< it would hide the material, so it is a faint tint and an outline
  outline,     ///< the edges alone
};

/// A prop at one time.
struct PlacedProp {
  Primitive shape;  ///< if there is a mesh, only its frame and its bounds
  Finish finish = Finish::solid;
  std::shared_ptr<const TracedMesh> mesh;  ///< or null

  Ray in_own_frame(const Ray& ray) const {
    const Mat3d inverse = transpose(shape.axes);
    return {inverse * (ray.origin - shape.center), inverse * ray.direction};
  }

  /// Calls `visit` for the mesh's triangles along a ray in the world, nearest first, while it answers true.
  template <class Visit>
  void for_each_crossing(const Ray& ray, double reach, const Visit& visit) const {
    constexpr int most_crossings = 32;
    const Ray own = in_own_frame(ray);
    double from = 0;
    for (int count = 0; count < most_crossings; ++count) {
      const std::optional<ShapeHit> hit = mesh->nearest(own, from, reach);
      if (!hit || !visit(*hit, own.direction)) return;
      from = hit->distance + mesh->tolerance() / max(abs(dot(hit->normal, own.direction)), 0.01);
    }
  }
};

/// A collider or a part of the domain.
struct Prop {
  Primitive shape;
  Motion motion;
  Finish finish = Finish::solid;
  std::shared_ptr<const TracedMesh> rigid_mesh{};       ///< or null
  std::shared_ptr<const MeshSurface> deforming_mesh{};  ///< or null

  /// This takes a while for a deforming mesh.
  PlacedProp at(double time) const;
};

Prop prop_of(const ColliderRecord& collider);

}  // namespace pliant::render
