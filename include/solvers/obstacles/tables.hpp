#pragma once

#include <cstring>

#include "solvers/buffers.hpp"
#include "solvers/obstacles/obstacle.hpp"

namespace pliant {

/// The colliders and then the grips. These tables are small, and change when a collider is given a new
/// motion.
struct MotionTables {
  void take(const Model& model) {
    keyframes.clear();
    Obstacle* next = obstacles.data();
    for (const Collider& c : model.colliders) set(*next++, c.motion, c.top_speed, c.stop_time());
    for (const Grip& g : model.grips) set(*next++, g.motion, g.top_speed, min(g.motion.until, g.release));
  }

  std::vector<Obstacle> obstacles;
  std::vector<Keyframe> keyframes;

 private:
  void set(Obstacle& obstacle, const Motion& motion, double top_speed, double stop_time) {
    obstacle.velocity = motion.velocity;
    obstacle.angular_velocity = motion.angular_velocity;
    obstacle.pivot = motion.pivot;
    obstacle.until = motion.until;
    obstacle.first_keyframe = std::uint32_t(keyframes.size());
    obstacle.keyframe_count = std::uint32_t(motion.keyframes.size());
    obstacle.top_speed = top_speed;
    obstacle.stop_time = stop_time;
    keyframes.insert(keyframes.end(), motion.keyframes.begin(), motion.keyframes.end());
  }
};

/// Those, with all that they refer to.
struct ObstacleTables {
  explicit ObstacleTables(const Model& model) : cells(1 / model.policy.cell_size) {
    for (const Collider& c : model.colliders) {
      Obstacle& obstacle = add(c.shape, unlimited);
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
    for (const Grip& grip : model.grips)
      add({PrimitiveKind::sphere, model.bodies[grip.body].center}, grip.release);
    motions.take(model);
  }

  Obstacle& add(const Primitive& shape, double release) {
    return motions.obstacles.emplace_back(
        Obstacle{.shape = shape, .form = Form::solid, .contact = Contact::sticky, .release = release});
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
  MotionTables motions;
  std::vector<TreeNode> nodes;
  std::vector<Vec3i> triangles;
  std::vector<Vec3f> vertices;
  std::vector<VoxelBytes> level_sets;
};

/// Owns what ObstacleView shows.
template <class Executor>
struct ObstacleBuffers {
  ObstacleBuffers(Executor& executor, const ObstacleTables& tables) : motions(tables.motions) {
    upload_motions(executor);
    upload_all(executor, nodes, tables.nodes);
    upload_all(executor, triangles, tables.triangles);
    upload_all(executor, vertices, tables.vertices);
    upload_all(executor, level_sets, tables.level_sets);
  }

  void take_motions(Executor& executor, const Model& model) {
    motions.take(model);
    upload_motions(executor);
  }

  void upload_motions(Executor& executor) {
    upload_all(executor, obstacles, motions.obstacles);
    upload_all(executor, keyframes, motions.keyframes);
  }

  ObstacleView<Executor> view() const {
    return {obstacles.span(),
            keyframes.span(),
            {nodes.span(), triangles.span(), vertices.span(), level_sets.span()}};
  }

  MotionTables motions;  ///< the host's copy
  BufferOf<Executor, Obstacle> obstacles;
  BufferOf<Executor, Keyframe> keyframes;
  BufferOf<Executor, TreeNode> nodes;
  BufferOf<Executor, Vec3i> triangles;
  BufferOf<Executor, Vec3f> vertices;
  BufferOf<Executor, VoxelBytes> level_sets;
};

}  // namespace pliant
