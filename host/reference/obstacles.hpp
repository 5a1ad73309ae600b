#pragma once

// Colliders and prescribed motion again, by nearest points and Eigen's transforms.

#include <Eigen/Core>

#include "solvers/mpm/model.hpp"

namespace pliant::reference {

inline Eigen::Vector3d to_eigen(const Vec3d& v) { return {v.x, v.y, v.z}; }

/// The mean velocity, over a step, of the point of a moving frame that is at `point` when the step begins.
Eigen::Vector3d frame_velocity(const Motion& motion, double time, double step, const Eigen::Vector3d& point);

/// The velocity of a node after it has met a collider. It is in contact if it is within `slack` of the solid.
/// `credit` is the speed that friction could still take from it.
Eigen::Vector3d collide(const mpm::Collider& collider, double time, double step, double slack,
                        const Eigen::Vector3d& point, const Eigen::Vector3d& velocity, double& credit);

}  // namespace pliant::reference
