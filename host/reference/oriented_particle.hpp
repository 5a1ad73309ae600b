#pragma once

// The state of the reference's shape matching. Where it is not in SI units it is in those of a checkpoint, so
// that a resumed run has the same bits.

#include <Eigen/Geometry>
#include <vector>

namespace pliant::reference {

struct GroupMember {
  enum Link { cut, whole, cut_in_this_step };

  std::size_t particle;
  Eigen::Vector3d rest;     ///< in sizes
  Eigen::Quaterniond turn;  ///< at rest, the group's rotation is the particle's orientation times this
  Link link;
};

struct OrientedParticle {
  std::size_t body;
  double mass, inertia;
  double size;                ///< its body's typical one
  Eigen::Matrix3d rest_axes;  ///< take the unit ball to the ellipsoid
  int grip;
  bool is_outer;

  bool present;
  Eigen::Vector3d position, velocity, spin;
  Eigen::Quaterniond orientation;

  // Of its group, of which it is the last member.
  std::vector<GroupMember> members;
  Eigen::Matrix3d plastic;
  double plastic_strain, wear;

  // Within a pass.
  bool held = false;
  Eigen::Vector3d withheld;  ///< the impulse that its grip has taken
  Eigen::Matrix3d form;
  double overstrain = 0;
  Eigen::Vector3d crack_normal;

  /// Where its spin takes it: by twice the angle whose tangent is half the turn.
  Eigen::Quaterniond orientation_after(double time) const {
    return Eigen::AngleAxisd(2 * std::atan(time * spin.norm() / 2), spin.normalized()) * orientation;
  }
};

/// a ×.
inline Eigen::Matrix3d cross_matrix(const Eigen::Vector3d& a) {
  return -Eigen::Matrix3d::Identity().colwise().cross(a);
}

}  // namespace pliant::reference
