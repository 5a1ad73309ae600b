#include "reference/obstacles.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <vector>

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

Eigen::Isometry3d transform_at(const Motion& motion, double time) {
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

}  // namespace

Vector3d frame_velocity(const Motion& motion, double time, double step, const Vector3d& point) {
  return (transform_at(motion, time + step) * (transform_at(motion, time).inverse() * point) - point) / step;
}

Vector3d collide(const mpm::Collider& collider, double time, double step, double slack, const Vector3d& point,
                 const Vector3d& velocity, double& credit) {
  Eigen::Isometry3d rest = Eigen::Isometry3d::Identity();
  for (int axis = 0; axis < 3; ++axis) rest.linear().col(axis) = to_eigen(collider.shape.axes.column(axis));
  rest.translation() = to_eigen(collider.shape.center);
  const Eigen::Isometry3d placed = transform_at(collider.motion, time) * rest;
  const Face face = nearest(collider.shape, placed.inverse() * point);
  if (face.height > slack) return velocity;

  Vector3d own = frame_velocity(collider.motion, time, step, point);
  if (collider.contact == Contact::sticky) return own;
  const Vector3d normal = placed.linear() * face.normal;
  const double approach = (own - velocity).dot(normal);
  const Vector3d slide = normal.cross((velocity - own).cross(normal));
  const double leaving = collider.contact == Contact::slip ? 0 : std::max(-approach, 0.0);
  double speed = slide.norm();
  if (collider.friction > 0) {
    const double left = speed - credit - collider.friction * std::max(approach, 0.0);
    speed = std::max(left, 0.0);
    credit = std::max(-left, 0.0);
  }
  return own + leaving * normal + speed * slide.normalized();
}

}  // namespace pliant::reference
