#include "run/steering.hpp"

#include <fmt/core.h>

#include <cmath>

#include "scene/suggestion.hpp"

namespace pliant {
namespace {

/// Every solver takes at least a step for each cell that a collider crosses.
constexpr double most_cells_per_move = 1e9;

/// The angles of which `euler_matrix` makes this rotation.
Vec3d euler_angles(const Mat3d& rotation) {
  const double level = std::hypot(rotation(0, 0), rotation(1, 0)), pitch = std::atan2(-rotation(2, 0), level);
  // At a right angle about y, the turns about x and z are one.
  if (level < 1e-8) return {std::atan2(-rotation(1, 2), rotation(1, 1)), pitch, 0};
  return {std::atan2(rotation(2, 1), rotation(2, 2)), pitch, std::atan2(rotation(1, 0), rotation(0, 0))};
}

/// Of all the angles that differ by whole turns, those nearest to `near`.
Vec3d unwound(Vec3d angles, const Vec3d& near) {
  for (int axis = 0; axis < 3; ++axis)
    angles[axis] = near[axis] + std::remainder(angles[axis] - near[axis], 2 * pi);
  return angles;
}

/// A steady turn has no angles of its own, so it is given those from which the way to `next` is short.
Keyframe keyframe_at(const Motion& motion, double time, const Vec3d& next) {
  if (!motion.keyframes.empty()) return interpolate(motion.keyframes, time);
  const Placement place = placement_at(motion, time);
  const Vec3d shift = place.pivot - motion.pivot;
  if (min(time, motion.until) * length(motion.angular_velocity) == 0) return {time, shift};
  const Vec3d angles = euler_angles(place.rotation);
  const Vec3d one = unwound(angles, next),
              other = unwound({angles.x + pi, pi - angles.y, angles.z + pi}, next);
  return {time, shift, length(one - next) <= length(other - next) ? one : other};
}

}  // namespace

Steering::Course Steering::first_course(std::size_t collider) const {
  const ColliderDescription& given = scene_.colliders[collider];
  return {sweep_of(scene_, given.shape, given.mesh.get()), given.motion};
}

ColliderMove Steering::aim(const std::string& name, double time, const Keyframe& target) {
  const std::size_t collider = index_named(name, scene_.colliders, "collider");
  if (!std::isfinite(sum(abs(target.translation)) + sum(abs(target.angles))))
    throw InputError(fmt::format("collider '{}' cannot be moved to a pose that is not finite", name));

  Course course = courses_.contains(collider) ? courses_.at(collider) : first_course(collider);
  // A move that is replaced before it begins has driven nothing.
  const bool has_run = course.motion.keyframes.empty() || course.motion.keyframes.front().time < time;
  const double last_speed = has_run ? course.sweep.top_speed(course.motion) : 0;
  course.motion = {.pivot = course.motion.pivot,
                   .until = target.time,
                   .keyframes = {keyframe_at(course.motion, time, target.angles), target}};
  const double speed = course.sweep.top_speed(course.motion);
  const double cells = speed * (target.time - time) / scene_.simulation.cell_size;
  if (!(cells <= most_cells_per_move)) {
    throw InputError(fmt::format(
        "collider '{}' would cross {:.3g} cells in one frame. `translate` is in metres", name, cells));
  }
  courses_[collider] = course;
  driven_speed_ = max(driven_speed_, last_speed);
  return {collider, course.motion, speed, driven_speed_};
}

std::vector<ColliderMove> Steering::settle(double time, double frame_end) {
  std::vector<ColliderMove> moves;
  for (const auto& [collider, course] : courses_) {
    const double deforming = course.sweep.vertex_speed;
    if (deforming == 0 || course.sweep.top_speed(course.motion) == deforming) continue;
    const Keyframe& pose = course.motion.keyframes.back();
    moves.push_back(aim(scene_.colliders[collider].name, time, {frame_end, pose.translation, pose.angles}));
  }
  return moves;
}

std::vector<ColliderMove> Steering::exchange_state(Archive& archive) {
  std::vector<ColliderMove> moves;
  for (std::size_t collider = 0; collider < scene_.colliders.size(); ++collider) {
    ArchivePart part(archive, fmt::format("moved.{}.", collider));
    if (archive.restoring() ? part.length("0.time") == 0 : !courses_.contains(collider)) continue;
    if (archive.restoring()) courses_[collider] = first_course(collider);
    if (moves.empty()) archive.value("driven_speed", driven_speed_);
    auto& [sweep, motion] = courses_.at(collider);
    std::vector<Keyframe> ends = motion.keyframes;
    ends.resize(2);
    for (std::size_t end = 0; end < 2; ++end) {
      part.value(fmt::format("{}.time", end), ends[end].time);
      part.value(fmt::format("{}.translation", end), ends[end].translation);
      part.value(fmt::format("{}.angles", end), ends[end].angles);
    }
    motion = {.pivot = motion.pivot, .until = ends[1].time, .keyframes = ends};
    moves.push_back({collider, motion, sweep.top_speed(motion), driven_speed_});
  }
  return archive.restoring() ? moves : std::vector<ColliderMove>();
}

}  // namespace pliant
