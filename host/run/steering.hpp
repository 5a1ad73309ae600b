#pragma once

#include <map>

#include "run/colliders.hpp"

namespace pliant {

/// The motions that a program gives to colliders while the scene runs. Each is a pair of keyframes.
class Steering {
 public:
  explicit Steering(const SceneDescription& scene) : scene_(scene) {}

  /// From where the collider is at `time`. Throws InputError, and then changes nothing.
  ColliderMove aim(const std::string& name, double time, const Keyframe& target);

  /// At the start of a frame. A collider's one top speed counts while it moves or deforms, so a deforming
  /// mesh that has arrived is told to stand still.
  std::vector<ColliderMove> settle(double time, double frame_end);

  /// Returns the moves that a restored solver must make again.
  std::vector<ColliderMove> exchange_state(Archive& archive);

 private:
  struct Course {
    Sweep sweep;
    Motion motion;
  };

  Course first_course(std::size_t collider) const;

  const SceneDescription& scene_;
  std::map<std::size_t, Course> courses_;  ///< by collider, of those that have been moved
  double driven_speed_ = 0;
};

}  // namespace pliant
