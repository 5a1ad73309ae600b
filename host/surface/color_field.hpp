#pragma once

#include <vector>

#include "surface/binned_points.hpp"

namespace pliant::surface {

/// The colour field of SPH: c(x) = Σ W(x - xᵢ) / ρᵢ with ρᵢ = Σ W(xᵢ - xⱼ), where W is a cubic B-spline along
/// each axis. It is near 1 in material however tightly that is packed, and 1 at a lone point, so one level
/// serves for bulk, sheets and spray. Lengths are in voxels, and every sum has a fixed order.
class ColorField {
 public:
  /// `radius` is that of a lone point's droplet.
  ColorField(BinnedPoints points, double radius, double spacing);

  /// The blocks, in rising order, among whose BlockValues the surface passes.
  std::vector<BlockKey> surface_blocks() const;

  /// Negative inside. Neighbouring blocks agree to the bit on the voxels that they share.
  BlockValues level_set(const BlockKey& block) const;

  FieldSample sample(const Vec3d& place) const;

  Vec3f velocity(const Vec3d& place) const;

 private:
  BlockValues weighted_sum(const BlockKey& block) const;
  void weigh_points();

  /// Calls visit(point, (place - the point's place) / knot) for each point within reach.
  template <class Visit>
  void for_each_near(const Vec3d& place, const Visit& visit) const;

  BinnedPoints points_;
  float knot_;   ///< the distance between the spline's knots
  float reach_;  ///< two knots
  float level_;  ///< the colour at the surface
};

}  // namespace pliant::surface
