#pragma once

// The share of one material point in a body's field. Lengths are in voxels.

#include <vector>

#include "physics/matrix.hpp"
#include "pliant/frame.hpp"

namespace pliant::surface {

/// The bump max(depth, 0)³, shaped like the point's piece of material, but nowhere too narrow
/// for the voxels.
struct EllipsoidKernel {
  /// No rod of this width slips between the voxels: its radius is above half a voxel's diagonal.
  static constexpr float least_width = 1.8F;

  /// In widths. The kernel's spectrum has a zero here at the pitch of the pieces, so a lattice has no ripple.
  static constexpr float reach = 1.86F;

  Vec3d center;
  Mat3f to_ball;  ///< lower triangular, so that whole planes and rows of voxels can be ruled out
  Mat3f axes;
  Vec3f widths;  ///< of the box that has the piece's second moments, in falling order
  Vec3f velocity;

  /// 1 at the centre, and 0 where the kernel ends.
  float depth_at(const Vec3f& offset) const {
    const Vec3f in_ball = to_ball * offset;
    return 1 - dot(in_ball, in_ball);
  }

  Vec3f widened() const { return max(widths, splat(least_width)); }

  /// Half the sides of the box around all that it reaches.
  Vec3f extent() const {
    const Mat3f rows = transpose(scaled_columns(axes, reach * widened()));
    return {length(rows.x), length(rows.y), length(rows.z)};
  }
};

/// One for each point, in the frame's order. Lengths given here are in metres. Throws InputError if the frame
/// has no `ellipsoid`, or a value is not finite or is absurdly large.
std::vector<EllipsoidKernel> kernels_of(const BodyFrame& frame, double spacing, double voxel_size);

}  // namespace pliant::surface
