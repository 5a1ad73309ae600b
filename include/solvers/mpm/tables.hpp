#pragma once

// The parts of a model that never change, in the form that kernels read.

#include <cstring>

#include "solvers/mpm/clock.hpp"
#include "solvers/mpm/storage.hpp"

namespace pliant::mpm {

inline double particle_mass(const Body& body) { return body.material.density * body.point_volume; }

inline Constants make_constants(const Model& model) {
  Constants constants{};
  constants.policy = model.policy;
  constants.cell_size = float(model.policy.cell_size);
  constants.gravity = cast<float>(model.gravity);
  constants.rpic_damping = float(model.rpic_damping);
  constants.drag = float(model.drag);
  constants.wind = cast<float>(model.wind);
  constants.removes = smallest(model.keep_max) < unlimited || !model.kill_volumes.empty();
  constants.collider_count = std::uint32_t(model.colliders.size());
  for (const Body& body : model.bodies) {
    constants.heaviest_particle = max(constants.heaviest_particle, particle_mass(body));
  }
  constants.runaway_speed = runaway_speed(model);
  return constants;
}

/// One group per body, then one per grip.
inline std::vector<Group> make_groups(const Model& model, const Constants& constants) {
  std::vector<Group> groups;
  for (const Body& body : model.bodies) {
    groups.push_back({make_material(body.material), float(particle_mass(body) / constants.heaviest_particle),
                      float(touch_radius(body, model.policy.cell_size)), std::int32_t(groups.size()), -1});
  }
  for (std::size_t i = 0; i < model.grips.size(); ++i) {
    Group held = groups[model.grips[i].body];
    held.grip = std::int32_t(model.colliders.size() + i);
    groups.push_back(held);
  }
  return groups;
}

inline std::vector<Primitive> kill_volumes_in_cells(const Model& model) {
  const double cells = 1 / model.policy.cell_size;
  std::vector<Primitive> volumes;
  volumes.reserve(model.kill_volumes.size());
  for (const Primitive& v : model.kill_volumes)
    volumes.push_back({v.kind, cells * v.center, v.axes, cells * v.half_size});
  return volumes;
}

/// The colliders and then the grips, with all that they refer to.
struct ObstacleTables {
  explicit ObstacleTables(const Model& model) : cells(1 / model.policy.cell_size) {
    for (const Collider& c : model.colliders) {
      Obstacle& obstacle = add(c.shape, c.motion, c.top_speed, c.stop_time(), unlimited);
      obstacle.contact = c.contact;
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

/// Owns what ControlView shows.
template <class Executor>
struct Control {
  Control(Executor& executor, const Model& model)
      : constants(make_constants(model)), host_groups(make_groups(model, constants)) {
    const ObstacleTables tables(model);
    const std::size_t count = tables.obstacles.size();
    upload_all(executor, groups, host_groups);
    upload_all(executor, obstacles, tables.obstacles);
    upload_all(executor, keyframes, tables.keyframes);
    upload_all(executor, nodes, tables.nodes);
    upload_all(executor, triangles, tables.triangles);
    upload_all(executor, vertices, tables.vertices);
    upload_all(executor, level_sets, tables.level_sets);
    upload_all(executor, kill_volumes, kill_volumes_in_cells(model));
    upload_all(executor, step_impulses, std::vector<std::uint64_t>(3 * count));
    upload_all(executor, impulses, std::vector<Vec3d>(count));
    clock.reset(1);
    peaks.reset(peak_count);
    poses.reset(2 * count);
  }

  ControlView<Executor> view() {
    return {constants,
            groups.span(),
            obstacles.span(),
            keyframes.span(),
            {nodes.span(), triangles.span(), vertices.span(), level_sets.span()},
            kill_volumes.span(),
            clock.span(),
            peaks.span(),
            poses.span(),
            step_impulses.span(),
            impulses.span()};
  }

  Constants constants;
  std::vector<Group> host_groups;
  BufferOf<Executor, Group> groups;
  BufferOf<Executor, Obstacle> obstacles;
  BufferOf<Executor, Keyframe> keyframes;
  BufferOf<Executor, TreeNode> nodes;
  BufferOf<Executor, Vec3i> triangles;
  BufferOf<Executor, Vec3f> vertices;
  BufferOf<Executor, VoxelBytes> level_sets;
  BufferOf<Executor, Primitive> kill_volumes;
  BufferOf<Executor, Clock> clock;
  BufferOf<Executor, std::uint64_t> peaks, step_impulses;
  BufferOf<Executor, ObstaclePose> poses;
  BufferOf<Executor, Vec3d> impulses;
};

}  // namespace pliant::mpm
