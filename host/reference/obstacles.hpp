#pragma once

// The geometry of colliders and prescribed motion again, by brute force and Eigen's transforms.

#include <Eigen/Core>

#include "solvers/model.hpp"

namespace pliant::reference {

inline Eigen::Vector3d to_eigen(const Vec3d& v) { return {v.x, v.y, v.z}; }

inline Vec3d from_eigen(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }
inline std::array<double, 3> to_array(const Eigen::Vector3d& v) { return {v.x(), v.y(), v.z()}; }

/// Whether a point is beyond the domain or in a kill volume. One that is not finite is neither.
bool is_stray(const Model& model, const Eigen::Vector3d& point);

/// The mean velocity, over a step, of the point of a moving frame that is at `point` when the step begins.
Eigen::Vector3d frame_velocity(const Motion& motion, double time, double step, const Eigen::Vector3d& point);

struct Surface {
  double distance;  ///< negative inside
  Eigen::Vector3d normal;
  Eigen::Vector3d velocity;  ///< the mean over the step
};

Surface nearest_surface(const Collider& collider, double time, double step, const Eigen::Vector3d& point);

/// The velocity after meeting a surface that may still be approached at `approach`. `credit` is the speed
/// that friction could still take.
Eigen::Vector3d collide(Contact contact, double friction, const Surface& surface, double approach,
                        const Eigen::Vector3d& velocity, double& credit);

}  // namespace pliant::reference
