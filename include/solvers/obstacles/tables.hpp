#pragma once

#include <cstring>

#include "solvers/buffers.hpp"
#include "solvers/obstacles/obstacle.hpp"

namespace pliant {

/// The colliders and then the grips, with all that they refer to.
struct ObstacleTables {
  explicit ObstacleTables(const Model& model) : cells(1 / model.policy.cell_size) {
    for (const Collider& c : model.colliders) {
      Obstacle& obstacle = add(c.shape, c.motion, c.top_speed, c.stop_time(), unlimited);
      obstacle.contact = c.contact;
      obstacle.cuts = c.cuts;
      obstacle.friction = float(c.friction);
      obstacle.form = c.mesh                              ? Form::mesh
                      : c.level_set                       ? Form::level_set
                      : c.is_thin(model.policy.cell_size) ? Form::thin_primitive
                                                          : Form::solid;
      if (c.mesh) obstacle.surface = add(*c.mesh, c.tree);
      if (c.level_set) obstacle.surface = add(*c.level_set);
    }
    for (const Grip& grip : model.grips) {
      add({PrimitiveKind::sphere, model.bodies[grip.body].center}, grip.motion, grip.top_speed,
          min(grip.motion.until, grip.release), grip.release);
    }
  }

  Obstacle& add(const Primitive& shape, const Motion& motion, double top_speed, double stop_time,
                double release) {
    obstacles.push_back({shape,
                         motion.velocity,
                         motion.angular_velocity,
                         motion.pivot,
                         motion.until,
                         std::uint32_t(keyframes.size()),
                         std::uint32_t(motion.keyframes.size()),
                         Form::solid,
                         {},
                         Contact::sticky,
                         0,
                         top_speed,
                         stop_time,
                         release});
    keyframes.insert(keyframes.end(), motion.keyframes.begin(), motion.keyframes.end());
    return obstacles.back();
  }

  SurfaceRange add(const MeshSurface& mesh, const SurfaceTree& tree) {
    const std::size_t frames = mesh.frames.size();
    const SurfaceRange range{nodes.size(),
                             vertices.size(),
                             triangles.size(),
                             std::uint32_t(tree.nodes.size() / max<std::size_t>(frames - 1, 1)),
                             std::uint32_t(mesh.frames.front().size()),
                             std::uint32_t(frames),
                             mesh.fps,
                             float(cells * mesh.thickness / 2)};
    nodes.insert(nodes.end(), tree.nodes.begin(), tree.nodes.end());
    triangles.insert(triangles.end(), tree.triangles.begin(), tree.triangles.end());
    for (const std::vector<Vec3f>& frame : mesh.frames) {
      for (const Vec3f& vertex : frame) vertices.push_back(float(cells) * vertex);
    }
    return range;
  }

  SurfaceRange add(const LevelSet& level_set) {
    SurfaceRange range{level_sets.size()};
    range.voxel_origin = cast<float>(cells * level_set.origin);
    range.voxel_size = float(cells * level_set.voxel_size);
    range.cells_per_metre = float(cells);
    level_sets.resize(range.first_node + level_set.nanovdb.size() / sizeof(VoxelBytes) + 1);
    std::memcpy(&level_sets[range.first_node], level_set.nanovdb.data(), level_set.nanovdb.size());
    return range;
  }

  double cells;  ///< per metre
  std::vector<Obstacle> obstacles;
  std::vector<Keyframe> keyframes;
  std::vector<TreeNode> nodes;
  std::vector<Vec3i> triangles;
  std::vector<Vec3f> vertices;
  std::vector<VoxelBytes> level_sets;
};

/// Owns what ObstacleView shows.
template <class Executor>
struct ObstacleBuffers {
  ObstacleBuffers(Executor& executor, const ObstacleTables& tables) {
    upload_all(executor, obstacles, tables.obstacles);
    upload_all(executor, keyframes, tables.keyframes);
    upload_all(executor, nodes, tables.nodes);
    upload_all(executor, triangles, tables.triangles);
    upload_all(executor, vertices, tables.vertices);
    upload_all(executor, level_sets, tables.level_sets);
  }

  ObstacleView<Executor> view() const {
    return {obstacles.span(),
            keyframes.span(),
            {nodes.span(), triangles.span(), vertices.span(), level_sets.span()}};
  }

  BufferOf<Executor, Obstacle> obstacles;
  BufferOf<Executor, Keyframe> keyframes;
  BufferOf<Executor, TreeNode> nodes;
  BufferOf<Executor, Vec3i> triangles;
  BufferOf<Executor, Vec3f> vertices;
  BufferOf<Executor, VoxelBytes> level_sets;
};

}  // namespace pliant
