#pragma once

// The geometry of colliders and prescribed motion again, by brute force and Eigen's transforms.

#include <Eigen/Core>

#include "solvers/mpm/model.hpp"

namespace pliant::reference {

inline Eigen::Vector3d to_eigen(const Vec3d& v) { return {v.x, v.y, v.z}; }

/// The mean velocity, over a step, of the point of a moving frame that is at `point` when the step begins.
Eigen::Vector3d frame_velocity(const Motion& motion, double time, double step, const Eigen::Vector3d& point);

struct Surface {
  double distance;  ///< negative inside
  Eigen::Vector3d normal;
  Eigen::Vector3d velocity;  ///< the mean over the step
};

Surface nearest_surface(const mpm::Collider& collider, double time, double step,
                        const Eigen::Vector3d& point);

/// The velocity after meeting a surface that may still be approached at `approach`. `credit` is the speed
/// that friction could still take.
Eigen::Vector3d collide(Contact contact, double friction, const Surface& surface, double approach,
                        const Eigen::Vector3d& velocity, double& credit);

}  // namespace pliant::reference
