#include "run/colliders.hpp"

#include <algorithm>

#include "geometry/box_tree.hpp"

namespace pliant {
namespace {

Bounds box_of(const MeshSurface& mesh, std::size_t triangle, std::size_t frame,
              Bounds box = {splat(unlimited), splat(-unlimited)}) {
  for (const std::uint32_t corner : mesh.triangles[triangle]) {
    const Vec3d vertex = cast<double>(mesh.frames[std::min(frame, mesh.frames.size() - 1)][corner]);
    box = {min(box.min, vertex), max(box.max, vertex)};
  }
  return box;
}

/// The tree takes its form from the first frame, and is fitted again to each later stretch.
SurfaceTree build_tree(const MeshSurface& mesh, double cell_size) {
  std::vector<Bounds> boxes;
  boxes.reserve(mesh.triangles.size());
  for (std::size_t t = 0; t < mesh.triangles.size(); ++t) boxes.push_back(box_of(mesh, t, 0));
  const BoxTree tree(boxes);

  SurfaceTree result;
  for (const int t : tree.order()) {
    const auto& [a, b, c] = mesh.triangles[t];
    result.triangles.push_back({int(a), int(b), int(c)});
  }
  for (std::size_t frame = 0; frame < std::max<std::size_t>(mesh.frames.size() - 1, 1); ++frame) {
    for (std::size_t t = 0; t < boxes.size(); ++t)
      boxes[t] = box_of(mesh, t, frame + 1, box_of(mesh, t, frame));
    for (const BoxTree::Node& node : tree.nodes()) {
      Bounds box = boxes[tree.order()[node.first]];
      for (int k = node.first; k < node.first + node.count; ++k)
        box = {min(box.min, boxes[tree.order()[k]].min), max(box.max, boxes[tree.order()[k]].max)};
      result.nodes.push_back({cast<float>((1 / cell_size) * box.min), cast<float>((1 / cell_size) * box.max),
                              std::uint32_t(node.first), std::uint32_t(node.is_leaf() ? node.count : 0),
                              std::uint32_t(node.skip)});
    }
  }
  return result;
}

double top_vertex_speed(const MeshSurface& mesh) {
  double speed = 0;
  for (std::size_t frame = 1; frame < mesh.frames.size(); ++frame) {
    for (std::size_t v = 0; v < mesh.frames[frame].size(); ++v) {
      speed = std::max(speed, mesh.fps * length(mesh.frames[frame][v] - mesh.frames[frame - 1][v]));
    }
  }
  return speed;
}

Collider prepare(Collider collider, const SceneDescription& scene, double cell_size) {
  const Sweep sweep = sweep_of(scene, collider.shape, collider.mesh.get());
  collider.shape.center = sweep.center;
  collider.top_speed = sweep.top_speed(collider.motion);
  if (collider.mesh) collider.tree = build_tree(*collider.mesh, cell_size);
  return collider;
}

}  // namespace

bool has_walls(const SceneDescription& scene) {
  return scene.domain && scene.domain->boundary == DomainBoundary::wall;
}

double top_speed(const Motion& motion, const Vec3d& point, double radius) {
  const Vec3d arm = point - motion.pivot;
  double speed = length(motion.velocity) + length(cross(motion.angular_velocity, arm)) +
                 length(motion.angular_velocity) * radius;
  for (std::size_t k = 1; k < motion.keyframes.size(); ++k) {
    const Keyframe &from = motion.keyframes[k - 1], &to = motion.keyframes[k];
    const double way = length(to.translation - from.translation) +
                       sum(abs(to.angles - from.angles)) * (length(arm) + radius);
    speed = std::max(speed, way / (to.time - from.time));
  }
  return speed;
}

double Sweep::top_speed(const Motion& motion) const {
  return pliant::top_speed(motion, center, radius) + vertex_speed;
}

Sweep sweep_of(const SceneDescription& scene, const Primitive& shape, const MeshSurface* mesh) {
  if (shape.kind != PrimitiveKind::plane)
    return {shape.center, length(shape.half_size), mesh != nullptr ? top_vertex_speed(*mesh) : 0};
  // A plane has no end, so it is measured where the material begins. It is also re-centred there, which keeps
  // distances from it exact in single precision.
  Bounds material = bounds(scene.bodies.front().shape);
  for (const BodyDescription& body : scene.bodies) {
    const Bounds box = bounds(body.shape);
    material = {min(material.min, box.min), max(material.max, box.max)};
  }
  const Vec3d middle = 0.5 * (material.min + material.max);
  return {middle - signed_distance(shape, middle) * shape.axes.y, length(material.max - material.min), 0};
}

std::vector<Collider> build_colliders(const SceneDescription& scene, double cell_size) {
  std::vector<Collider> colliders;
  colliders.reserve(scene.colliders.size() + wall_count);
  for (const ColliderDescription& c : scene.colliders) {
    colliders.push_back(
        prepare({c.shape, c.contact, c.friction, c.motion, c.mesh, c.level_set}, scene, cell_size));
    colliders.back().cuts = c.cuts;
  }
  for (int face = 0; face < wall_count && has_walls(scene); ++face) {
    Vec3d normal{};
    normal[face / 2] = face % 2 == 0 ? 1 : -1;
    const Primitive wall{PrimitiveKind::plane, face % 2 == 0 ? scene.domain->min : scene.domain->max,
                         frame_around(normal)};
    colliders.push_back(prepare({wall}, scene, cell_size));
  }
  return colliders;
}

}  // namespace pliant
