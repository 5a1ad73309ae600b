#pragma once

#include <memory>

#include "geometry/solid.hpp"
#include "geometry/triangle_tree.hpp"
#include "physics/collider_surfaces.hpp"
#include "physics/primitive.hpp"

namespace pliant {

/// The space that a collider takes up in its first frame, where no material may be seeded.
class Exclusion {
 public:
  /// `placed` is the collider's shape in its pose at that time. A mesh's inside is that of its closed shells,
  /// and a `hollow` one has none.
  Exclusion(const Primitive& placed, const std::shared_ptr<const MeshSurface>& mesh,
            const std::shared_ptr<const LevelSet>& level_set, bool hollow);

  /// Whether the signed distance from the collider, with its thickness, is at most `margin`. For a level set,
  /// the margin must be within its reach. Any thread may call it.
  bool covers(const Vec3d& world_point, double margin) const;

 private:
  Primitive placed_;
  std::shared_ptr<const LevelSet> level_set_;
  std::shared_ptr<const TriangleTree> triangles_;
  std::shared_ptr<const Solid> inside_;
  double half_thickness_ = 0;
};

}  // namespace pliant
