#pragma once

// Colliders and grips as the kernels see them, with lengths in cells.

#include "solvers/model.hpp"

namespace pliant {

enum class Form : std::uint8_t { solid, thin_primitive, mesh, level_set };

/// Where a mesh or a level set is in SurfaceView.
struct SurfaceRange {
  std::size_t first_node, first_vertex, first_triangle;  ///< a level set has only the first, in its own units
  std::uint32_t node_count, vertex_count, frame_count;   ///< the first two are per frame
  double fps;
  float half_thickness;
  Vec3f voxel_origin;
  float voxel_size;
  float cells_per_metre;
};

struct Obstacle {
  Primitive shape;  ///< in metres; a grip uses only its centre
  // As in Motion.
  Vec3d velocity, angular_velocity, pivot;
  double until;
  std::uint32_t first_keyframe, keyframe_count;

  Form form;
  SurfaceRange surface;
  Contact contact;
  float friction;
  double top_speed;
  double stop_time;  ///< when it no longer moves, deforms or holds
  double release;
  bool cuts;
};

/// A deforming mesh is `blend` of the way from `frame` to the next.
struct MeshTime {
  std::uint32_t frame;
  float blend;
};

PLIANT_INLINE MeshTime mesh_time(const SurfaceRange& mesh, double time) {
  const double last = mesh.frame_count > 1 ? mesh.frame_count - 1 : 0;
  const double played = min(time * mesh.fps, last);
  const double frame = min(std::floor(played), max(last - 1, 0.0));
  return {std::uint32_t(frame), float(played - frame)};
}

/// An obstacle during one step.
struct ObstaclePose {
  Vec3d center;  ///< double, so that offsets from it are exact far from the origin
  Mat3f axes;
  Vec3f half_size;
  /// The velocity at offset d from the centre is velocity + spin d. It is the secant over the step, so a
  /// point that follows it stays on its circle, and a material that follows it is turned and not strained.
  Vec3f velocity;
  Mat3f spin;
  float top_speed;
  MeshTime now, next;    ///< at the two ends of the step
  float speed_per_cell;  ///< the speed that covers a cell in the step
  PrimitiveKind kind;
  Contact contact;
  float friction;
  Form form;
  bool active;

  PLIANT_INLINE Vec3f offset_of(const Vec3d& cells) const { return cast<float>(cells - center); }

  template <class T>
  PLIANT_INLINE Vec3<T> velocity_at(const Vec3<T>& offset) const {
    return cast<T>(velocity) + cast<T>(spin) * offset;
  }

  /// Of the primitive; for a mesh or a level set, of the box around it.
  PLIANT_INLINE SurfacePoint<float> surface_near(const Vec3f& offset) const {
    const SurfacePoint<float> local = nearest_surface(kind, half_size, transpose(axes) * offset);
    return {local.distance, axes * local.normal};
  }
};

/// Its top speed, if it is still moving.
PLIANT_INLINE double speed_at(const Obstacle& obstacle, double time) {
  return time < obstacle.stop_time ? obstacle.top_speed : 0;
}

template <class Keyframes>
PLIANT_INLINE ObstaclePose pose_during(const Obstacle& obstacle, const Keyframes& keyframes, double time,
                                       double step, double cell_size) {
  const Primitive now = moved(obstacle.shape, obstacle.pivot, placement_at(obstacle, keyframes, time));
  const Primitive next =
      moved(obstacle.shape, obstacle.pivot, placement_at(obstacle, keyframes, time + step));
  return {(1 / cell_size) * now.center,
          cast<float>(now.axes),
          cast<float>((1 / cell_size) * now.half_size),
          cast<float>((1 / step) * (next.center - now.center)),
          cast<float>((cell_size / step) * ((next.axes - now.axes) * transpose(now.axes))),
          float(speed_at(obstacle, time)),
          mesh_time(obstacle.surface, time),
          mesh_time(obstacle.surface, time + step),
          float(cell_size / step),
          now.kind,
          obstacle.contact,
          obstacle.friction,
          obstacle.form,
          time + step / 2 < obstacle.release};
}

/// A velocity after meeting a surface that it may still approach at a given speed.
PLIANT_INLINE Vec3f meet_surface(Contact contact, float friction, const Vec3f& normal,
                                 const Vec3f& surface_velocity, float allowed_approach, const Vec3f& velocity,
                                 float& credit) {
  const Vec3f limit = surface_velocity - allowed_approach * normal;
  const Vec3f relative = velocity - limit;
  return velocity + (contact_velocity(contact, friction, normal, relative, credit) - relative);
}

/// A piece of a NanoVDB grid, which must begin on a multiple of 32 bytes.
struct alignas(32) VoxelBytes {
  unsigned char bytes[32];
};

/// The meshes and level sets of all colliders, one after another.
template <class Executor>
struct SurfaceView {
  SpanOf<Executor, TreeNode> nodes;
  SpanOf<Executor, Vec3i> triangles;
  SpanOf<Executor, Vec3f> vertices;
  SpanOf<Executor, VoxelBytes> level_sets;
};

/// The colliders and then the grips.
template <class Executor>
struct ObstacleView {
  SpanOf<Executor, Obstacle> obstacles;
  SpanOf<Executor, Keyframe> keyframes;
  SurfaceView<Executor> surfaces;
};

}  // namespace pliant
