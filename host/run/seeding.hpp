#pragma once

#include <vector>

#include "geometry/exclusion.hpp"
#include "scene/description.hpp"

namespace pliant {

/// Keeps new points out of the scene's colliders, and at time 0 its fem and rigid bodies, and within the
/// walls of its domain.
class SeedFilter {
 public:
  explicit SeedFilter(const SceneDescription& scene);

  bool has_solids() const { return !solids_.empty(); }

  void set_motion(std::size_t collider, const Motion& motion) { motions_[collider] = motion; }

  /// Marks the points that may not appear at that time. A deforming mesh counts only at time 0, and the body
  /// with the shape `own` never.
  std::vector<char> covered(const std::vector<Vec3d>& points, double time, const Shape* own = nullptr) const;
  /// Whether each is inside or on a collider at time 0.
  std::vector<char> on_colliders(const std::vector<Vec3d>& points) const;
  /// Removes them.
  void apply(std::vector<Vec3d>& points, double time) const;

 private:
  std::vector<char> mark(const std::vector<Vec3d>& points, double time,
                         const std::vector<const Shape*>& solids) const;
  bool covers(const Vec3d& point, const std::vector<Placement>& placements, double time) const;

  const SceneDescription& scene_;
  std::vector<Exclusion> exclusions_;  ///< of the colliders before any motion
  std::vector<Motion> motions_;
  std::vector<const Shape*> solids_;
};

}  // namespace pliant
