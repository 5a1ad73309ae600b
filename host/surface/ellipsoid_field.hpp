#pragma once

#include <vector>

#include "surface/binned_kernels.hpp"

namespace pliant::surface {

/// The share of space that is material, blurred: each piece spreads its volume over its kernel, and the
/// surface is where the sum is ½. Sheets and rods would stay below that, so their pieces count for more,
/// which makes them as thick as their kernels are wide. `thinned` takes that back. Lengths are in voxels, and
/// every sum has a fixed order.
class EllipsoidField {
 public:
  /// `least_thickness` is that below which `thinned` takes nothing.
  EllipsoidField(std::vector<EllipsoidKernel> kernels, double spacing, double least_thickness);

  /// The blocks, in rising order, among whose BlockValues the surface passes.
  std::vector<BlockKey> surface_blocks() const;

  /// Negative inside. Neighbouring blocks agree to the bit on the voxels that they share.
  BlockValues level_set(const BlockKey& block) const;

  FieldSample sample(const Vec3d& place) const;

  /// Where a place on the surface goes when what was widened for the voxels has its own thickness again.
  Vec3d thinned(const Vec3d& place) const;

  Vec3f velocity(const Vec3d& place) const;

 private:
  void weigh_kernels();

  /// The field at each kernel's centre, with the present heights, as a piece that is so exposed counts it.
  std::vector<float> values_at_centers(const std::vector<float>& exposures) const;

  /// Calls visit(index, place - centre, its depth there) for each kernel that reaches a place.
  template <class Visit>
  void for_each_near(const Vec3d& place, const Visit& visit) const;

  std::vector<EllipsoidKernel> kernels_;
  BinnedKernels bins_;
  double spacing_;
  std::vector<float> heights_;   ///< of each kernel at its centre
  std::vector<Vec3f> excesses_;  ///< the share of each kernel's widths that `thinned` takes away
};

}  // namespace pliant::surface
