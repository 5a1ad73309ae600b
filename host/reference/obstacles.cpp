#include "reference/obstacles.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <cmath>
#include <vector>

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

Eigen::Isometry3d transform_at(const Motion& motion, double time) {
  if (!motion.keyframes.empty()) {
    Vector3d shift = to_eigen(motion.keyframes[0].translation), angles = to_eigen(motion.keyframes[0].angles);
    for (std::size_t k = 1; k < motion.keyframes.size(); ++k) {
      const Keyframe &from = motion.keyframes[k - 1], &to = motion.keyframes[k];
      const double done = std::clamp((time - from.time) / (to.time - from.time), 0.0, 1.0);
      shift += done * (to_eigen(to.translation) - to_eigen(from.translation));
      angles += done * (to_eigen(to.angles) - to_eigen(from.angles));
    }
    Eigen::Isometry3d result(Eigen::Translation3d(to_eigen(motion.pivot) + shift));
    for (int axis = 2; axis >= 0; --axis)
      result.rotate(Eigen::AngleAxisd(angles[axis], Vector3d::Unit(axis)));
    return result.translate(-to_eigen(motion.pivot));
  }
  const double t = std::min(time, motion.until);
  const Vector3d turn = t * to_eigen(motion.angular_velocity);
  const Vector3d pivot = to_eigen(motion.pivot);
  return Eigen::Translation3d(pivot + t * to_eigen(motion.velocity)) *
         Eigen::AngleAxisd(turn.norm(), turn.isZero(0) ? Vector3d::UnitX() : turn.normalized()) *
         Eigen::Translation3d(-pivot);
}

/// One face of a convex solid, as seen from a point.
struct Face {
  double height;
  Vector3d normal;
};

Face ball(const Vector3d& offset, double radius) {
  return {offset.norm() - radius, offset.isZero(0) ? Vector3d::UnitX() : offset.normalized()};
}

Face slab(const Vector3d& p, int axis, double half) {
  return {std::abs(p[axis]) - half, (p[axis] < 0 ? -1.0 : 1.0) * Vector3d::Unit(axis)};
}

/// The faces towards a point in the solid's own frame. They meet at right angles.
std::vector<Face> faces(const Primitive& shape, const Vector3d& p) {
  const Vec3d& half = shape.half_size;
  switch (shape.kind) {
    case PrimitiveKind::box:
      return {slab(p, 1, half.y), slab(p, 0, half.x), slab(p, 2, half.z)};
    case PrimitiveKind::sphere:
      return {ball(p, half.x)};
    case PrimitiveKind::cylinder:
      return {slab(p, 1, half.y), ball({p.x(), 0, p.z()}, half.x)};
    case PrimitiveKind::capsule:
      return {ball(p - std::clamp(p.y(), -half.y, half.y) * Vector3d::UnitY(), half.x)};
    case PrimitiveKind::plane:
      break;
  }
  return {{p.y(), Vector3d::UnitY()}};
}

Face nearest(const Primitive& shape, const Vector3d& p) {
  const std::vector<Face> all = faces(shape, p);
  Vector3d outside = Vector3d::Zero();
  for (const Face& face : all) outside += std::max(face.height, 0.0) * face.normal;
  if (!outside.isZero(0)) return ball(outside, 0);
  return *std::max_element(all.begin(), all.end(),
                           [](const Face& a, const Face& b) { return a.height < b.height; });
}

/// The weights of the corners at the nearest point: the best of the face, if the point is over it, and the
/// edges.
Vector3d nearest_weights(const Eigen::Matrix3d& corners, const Vector3d& p) {
  const Eigen::Matrix<double, 3, 2> sides = corners.rightCols<2>().colwise() - corners.col(0);
  const Eigen::Vector2d uv = (sides.transpose() * sides).inverse() * sides.transpose() * (p - corners.col(0));
  Vector3d best(1 - uv.sum(), uv.x(), uv.y());
  if (best.allFinite() && best.minCoeff() >= 0) return best;
  best = Vector3d::UnitX();
  for (int from = 0; from < 3; ++from) {
    const Vector3d edge = corners.col((from + 1) % 3) - corners.col(from);
    const double t = std::clamp(edge.dot(p - corners.col(from)) / edge.squaredNorm(), 0.0, 1.0);
    const Vector3d weights = (1 - t) * Vector3d::Unit(from) + t * Vector3d::Unit((from + 1) % 3);
    if ((corners * weights - p).norm() < (corners * best - p).norm()) best = weights;
  }
  return best;
}

Eigen::Matrix3d corners_at(const MeshSurface& mesh, const std::array<std::uint32_t, 3>& triangle,
                           double time) {
  const double played = std::min(time * mesh.fps, double(mesh.frames.size() - 1));
  const double share = played - std::floor(played);
  Eigen::Matrix3d corners;
  for (int k = 0; k < 3; ++k) {
    const auto vertex = [&](double frame) {
      return to_eigen(cast<double>(mesh.frames[std::size_t(frame)][triangle[k]]));
    };
    corners.col(k) = (1 - share) * vertex(std::floor(played)) + share * vertex(std::ceil(played));
  }
  return corners;
}

Surface nearest(const MeshSurface& mesh, double time, double step, const Vector3d& p) {
  Surface best{unlimited, Vector3d::UnitY(), Vector3d::Zero()};
  for (const auto& triangle : mesh.triangles) {
    const Eigen::Matrix3d corners = corners_at(mesh, triangle, time);
    const Vector3d weights = nearest_weights(corners, p);
    const Face face = ball(p - corners * weights, mesh.thickness / 2);
    if (face.height < best.distance)
      best = {face.height, face.normal, (corners_at(mesh, triangle, time + step) - corners) * weights / step};
  }
  return best;
}

Face nearest(const LevelSet& level_set, const Vector3d& p) {
  const Vector3d at = (p - to_eigen(level_set.origin)) / level_set.voxel_size;
  const Eigen::Vector3i corner = at.array().floor().cast<int>();
  const auto value = [&](const Vector3d& t) {
    const auto along_z = [&](int i, int j) {
      return std::lerp(double(level_set.voxel({corner.x() + i, corner.y() + j, corner.z()})),
                       double(level_set.voxel({corner.x() + i, corner.y() + j, corner.z() + 1})), t.z());
    };
    return std::lerp(std::lerp(along_z(0, 0), along_z(0, 1), t.y()),
                     std::lerp(along_z(1, 0), along_z(1, 1), t.y()), t.x());
  };
  // The interpolant is linear along each axis, so a difference is its exact slope.
  const Vector3d t = at - corner.cast<double>();
  const Vector3d slope =
      Vector3d::NullaryExpr([&](Eigen::Index axis) { return value(t + Vector3d::Unit(axis)) - value(t); });
  return {value(t), ball(slope, 0).normal};
}

}  // namespace

Vector3d frame_velocity(const Motion& motion, double time, double step, const Vector3d& point) {
  return (transform_at(motion, time + step) * (transform_at(motion, time).inverse() * point) - point) / step;
}

Surface nearest_surface(const Collider& collider, double time, double step, const Vector3d& point) {
  Eigen::Isometry3d rest = Eigen::Isometry3d::Identity();
  for (int axis = 0; axis < 3; ++axis) rest.linear().col(axis) = to_eigen(collider.shape.axes.column(axis));
  rest.translation() = to_eigen(collider.shape.center);
  const Eigen::Isometry3d placed = transform_at(collider.motion, time) * rest;
  const Vector3d local = placed.inverse() * point;
  const Face face = collider.level_set ? nearest(*collider.level_set, local) : nearest(collider.shape, local);
  const Surface own = collider.mesh ? nearest(*collider.mesh, time, step, local)
                                    : Surface{face.height, face.normal, Vector3d::Zero()};
  return {own.distance, placed.linear() * own.normal,
          placed.linear() * own.velocity + frame_velocity(collider.motion, time, step, point)};
}

bool is_stray(const Model& model, const Vector3d& point) {
  const Eigen::AlignedBox3d box(to_eigen(model.keep_min), to_eigen(model.keep_max));
  const auto kills = [&point](const Primitive& volume) {
    return nearest_surface(Collider{volume}, 0, 1, point).distance < 0;
  };
  return point.allFinite() && (!box.contains(point) || std::ranges::any_of(model.kill_volumes, kills));
}

Vector3d collide(Contact contact, double friction, const Surface& surface, double approach,
                 const Vector3d& velocity, double& credit) {
  if (contact == Contact::sticky) return surface.velocity;
  const Vector3d& normal = surface.normal;
  const double leaving = (velocity - surface.velocity).dot(normal);
  const double allowed = contact == Contact::slip ? 0 : std::max(leaving, -approach);
  const Vector3d slide = normal.cross((velocity - surface.velocity).cross(normal));
  double speed = slide.norm();
  if (friction > 0) {
    const double left = speed - credit - friction * std::max(allowed - leaving, 0.0);
    speed = std::max(left, 0.0);
    credit = std::max(-left, 0.0);
  }
  return surface.velocity + allowed * normal + speed * slide.normalized();
}

}  // namespace pliant::reference
