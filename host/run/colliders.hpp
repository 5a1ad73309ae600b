#pragma once

#include <vector>

#include "scene/description.hpp"
#include "solvers/model.hpp"

namespace pliant {

inline constexpr int wall_count = 6;

bool has_walls(const SceneDescription& scene);

/// The scene's colliders, and then the domain's walls if it has them.
std::vector<Collider> build_colliders(const SceneDescription& scene, double cell_size);

/// All that a collider's top speed depends on besides its motion.
struct Sweep {
  Vec3d center;
  double radius;
  double vertex_speed;  ///< of a mesh that deforms

  double top_speed(const Motion& motion) const;
};

/// `shape` is the collider's, or a wall.
Sweep sweep_of(const SceneDescription& scene, const Primitive& shape, const MeshSurface* mesh);

/// A bound on the speed of every point within `radius` of `point`, at any time of a motion.
double top_speed(const Motion& motion, const Vec3d& point, double radius);

}  // namespace pliant
