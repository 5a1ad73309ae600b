#pragma once

#include <vector>

#include "geometry/exclusion.hpp"
#include "scene/description.hpp"

namespace pliant {

/// Keeps new points out of the scene's colliders, and within the walls of its domain.
class SeedFilter {
 public:
  /// With `solids`, also out of fem and rigid bodies at time 0.
  explicit SeedFilter(const SceneDescription& scene, bool solids = true);

  bool has_solids() const { return !solids_.empty(); }

  /// Marks the points that may not appear at that time. A deforming mesh counts only at time 0.
  std::vector<char> covered(const std::vector<Vec3d>& points, double time) const;
  /// Removes them.
  void apply(std::vector<Vec3d>& points, double time) const;

 private:
  bool covers(const Vec3d& point, const std::vector<Placement>& placements, double time) const;

  const SceneDescription& scene_;
  std::vector<Exclusion> exclusions_;  ///< of the colliders before any motion
  std::vector<const Shape*> solids_;
};

}  // namespace pliant
