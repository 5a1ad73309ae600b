#pragma once

#include <vector>

#include "physics/quaternion.hpp"
#include "pliant/frame.hpp"

namespace pliant::surface {

struct MovingPoint {
  Vec3d position{}, velocity{};
};

/// Where a particle and its rigid core are in one frame.
struct Pose {
  MovingPoint point;
  Quaternion<double> turn = no_turn<double>();  ///< from rest
  Vec3d spin{};                                 ///< rad/s; frames do not hold it, so it starts at zero
  bool is_present = false;

  /// The point of the core that lay at `offset` from `from` at rest (Wang 2020, equation 3.29).
  MovingPoint carry(const MovingPoint& from, const Vec3d& offset) const {
    const Vec3d arm = matrix_of(turn) * offset;
    return {from.position + arm, from.velocity + cross(spin, arm)};
  }
};

/// Sets a pose for each id below `poses.size()`. Later ids are debris, which has no core. Throws InputError
/// if the frame has no orientations or is damaged.
void read_poses(const BodyFrame& frame, std::vector<Pose>& poses);

}  // namespace pliant::surface
