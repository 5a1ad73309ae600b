#pragma once

// Lines drawn on props. They keep their width in pixels at any distance and slant.

#include "physics/primitive.hpp"
#include "render/mesh_shading.hpp"
#include "render/ray.hpp"

namespace pliant::render {

/// Where a camera ray crosses a shape's surface, in the shape's own frame.
class Spot {
 public:
  Spot(const Primitive& shape, const Ray& ray, double distance, double pixel_angle);

  /// On a mesh, to which `shape` gives its frame. The normal is in that frame.
  Spot(const Primitive& shape, const Ray& ray, double distance, double pixel_angle, const Vec3d& normal);

  Vec3d world_normal() const { return shape_.axes * normal_; }

  /// The cosine between the ray and the normal, without its sign.
  double facing() const { return abs(dot(direction_, normal_)); }

  /// How much of the pixel is under a grid with this step and a stronger line at every tenth, from 0 to 1.
  double grid_cover(double step) const;

  /// How much of the pixel is under a line along the shape's sharp edges, from 0 to 1.
  double edge_cover() const;

  /// Likewise for the sharp edges of the triangle that was hit.
  double edge_cover(const MeshShading& mesh, const ShapeHit& hit) const;

 private:
  double pixel_span(const Vec3d& along) const;

  const Primitive& shape_;
  Vec3d position_;
  Vec3d direction_;
  Vec3d normal_;
  double pixel_width_;
};

}  // namespace pliant::render
