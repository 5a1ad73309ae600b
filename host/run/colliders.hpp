#pragma once

#include <vector>

#include "scene/description.hpp"
#include "solvers/model.hpp"

namespace pliant {

inline constexpr int wall_count = 6;

bool has_walls(const SceneDescription& scene);

/// The scene's colliders, and then the domain's walls if it has them.
std::vector<Collider> build_colliders(const SceneDescription& scene, double cell_size);

/// A bound on the speed of every point within `radius` of `point`, at any time of a motion.
double top_speed(const Motion& motion, const Vec3d& point, double radius);

}  // namespace pliant
