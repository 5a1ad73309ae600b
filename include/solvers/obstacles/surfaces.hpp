#pragma once

// The nearest point of any collider: a primitive, a mesh in a tree of boxes, or a NanoVDB level set.

#include <nanovdb/NanoVDB.h>

#include "physics/triangle.hpp"
#include "solvers/obstacles/obstacle.hpp"

namespace pliant {

struct Nearest {
  float distance;  ///< negative inside; `reach` if the surface is farther than that
  Vec3f normal;
  Vec3f velocity;  ///< of the collider, m/s
};

/// A triangle's corners in one frame, and their way to the next if the mesh deforms.
struct Corners {
  Mat3f start, way;
};

template <class Executor>
PLIANT_INLINE Corners corners_in(const SurfaceView<Executor>& surfaces, const SurfaceRange& mesh,
                                 std::uint32_t triangle, std::uint32_t frame) {
  const Vec3i indices = surfaces.triangles[mesh.first_triangle + triangle];
  Corners corners{};
  PLIANT_UNROLL
  for (int c = 0; c < 3; ++c) {
    const std::size_t vertex = mesh.first_vertex + std::size_t(frame) * mesh.vertex_count + indices[c];
    corners.start.column(c) = surfaces.vertices[vertex];
    if (mesh.frame_count > 1)
      corners.way.column(c) = surfaces.vertices[vertex + mesh.vertex_count] - corners.start.column(c);
  }
  return corners;
}

/// How far a point of a deforming triangle moves in the step, which may run past a frame.
template <class Executor>
PLIANT_INLINE Vec3f deformation(const SurfaceView<Executor>& surfaces, const SurfaceRange& mesh,
                                const ObstaclePose& pose, std::uint32_t triangle, const Vec3f& weights) {
  Vec3f way{0, 0, 0};
  for (std::uint32_t frame = pose.now.frame; frame <= pose.next.frame; ++frame) {
    const float share =
        (frame == pose.next.frame ? pose.next.blend : 1) - (frame == pose.now.frame ? pose.now.blend : 0);
    way = way + share * (corners_in(surfaces, mesh, triangle, frame).way * weights);
  }
  return way;
}

/// In the mesh's own frame. A mesh has no inside but its thickness, so the normal points at `p`.
template <class Executor>
PLIANT_INLINE Nearest nearest_on_mesh(const SurfaceView<Executor>& surfaces, const SurfaceRange& mesh,
                                      const ObstaclePose& pose, const Vec3f& p, float reach) {
  const std::size_t nodes = mesh.first_node + std::size_t(pose.now.frame) * mesh.node_count;
  float best = square(reach + mesh.half_thickness);
  TrianglePoint<float> nearest{};
  std::int64_t triangle = -1;
  for (std::uint32_t index = 0; index < mesh.node_count;) {
    const TreeNode node = surfaces.nodes[nodes + index];
    const Vec3f outside = max(max(node.low - p, p - node.high), splat(0.0f));
    const bool near = dot(outside, outside) < best;
    index = near ? index + 1 : node.skip;
    for (std::uint32_t k = node.first; near && k < node.first + node.count; ++k) {
      const Corners corners = corners_in(surfaces, mesh, k, pose.now.frame);
      const Mat3f at = mesh.frame_count > 1 ? corners.start + pose.now.blend * corners.way : corners.start;
      const TrianglePoint<float> point = nearest_on_triangle(at.x, at.y, at.z, p);
      if (dot(point.away, point.away) >= best) continue;
      best = dot(point.away, point.away);
      nearest = point;
      triangle = k;
    }
  }
  if (triangle < 0) return {reach, {0, 1, 0}, {0, 0, 0}};
  const SurfacePoint<float> surface = round_surface(nearest.away, mesh.half_thickness);
  return {surface.distance, surface.normal,
          mesh.frame_count > 1 ? pose.speed_per_cell * deformation(surfaces, mesh, pose,
                                                                   std::uint32_t(triangle), nearest.weights)
                               : splat(0.0f)};
}

/// In the level set's own frame, by trilinear interpolation.
template <class Executor>
PLIANT_INLINE Nearest nearest_on_level_set(const SurfaceView<Executor>& surfaces, const SurfaceRange& range,
                                           const Vec3f& p) {
  const auto& tree =
      reinterpret_cast<const nanovdb::NanoGrid<float>*>(&surfaces.level_sets[range.first_node])->tree();
  const Vec3f at = (1 / range.voxel_size) * (p - range.voxel_origin);
  const Vec3f corner{std::floor(at.x), std::floor(at.y), std::floor(at.z)};
  const Vec3f t = at - corner;
  float value = 0;
  Vec3f slope{0, 0, 0};
  for (std::uint32_t k = 0; k < 8; ++k) {
    const Vec3i side{int(k >> 2), int(k >> 1) & 1, int(k) & 1}, voxel = cast<int>(corner) + side;
    const float sample = tree.getValue(nanovdb::Coord(voxel.x, voxel.y, voxel.z));
    const Vec3f sign = 2.0f * cast<float>(side) - splat(1.0f);
    const Vec3f w = splat(1.0f) - cast<float>(side) + times(sign, t);
    value += sample * w.x * w.y * w.z;
    slope = slope + sample * times(sign, Vec3f{w.y * w.z, w.x * w.z, w.x * w.y});
  }
  return {range.cells_per_metre * value, round_surface(slope, 0.0f).normal, {0, 0, 0}};
}

/// `offset` is from the pose's centre. Without `Thin`, the scene has only solid primitives, and the code for
/// the rest is left out.
template <bool Thin, class Executor>
PLIANT_INLINE Nearest nearest_on_collider(const ObstacleView<Executor>& all, std::size_t collider,
                                          const ObstaclePose& pose, const Vec3f& offset, float reach) {
  const SurfacePoint<float> bound = pose.surface_near(offset);
  Nearest result{min(bound.distance, reach), bound.normal, pose.velocity_at(offset)};
  if constexpr (Thin) {
    if (pose.form != Form::mesh && pose.form != Form::level_set) return result;
    const SurfaceRange& range = all.obstacles[collider].surface;
    if (bound.distance >= reach + range.half_thickness) return result;
    const Vec3f p = transpose(pose.axes) * offset;
    const Nearest local = pose.form == Form::mesh ? nearest_on_mesh(all.surfaces, range, pose, p, reach)
                                                  : nearest_on_level_set(all.surfaces, range, p);
    result = {min(local.distance, reach), pose.axes * local.normal,
              result.velocity + pose.axes * local.velocity};
  }
  return result;
}

}  // namespace pliant
