#include "reference/contact.hpp"

#include <algorithm>

namespace pliant::reference {

using Eigen::Vector3d;

std::optional<Colliders::Sighting> Colliders::nearest_thin(const Vector3d& point, double reach) const {
  std::optional<Sighting> best;
  for (std::size_t c = 0; c < all_.size(); ++c) {
    if (!is_thin(c)) continue;
    const Surface near = surface(c, point);
    if (near.distance < (best ? best->surface.distance : reach * dx_)) best = {c, near};
  }
  return best;
}

bool Colliders::parts(const Vector3d& particle, const Sighting& own, const Vector3d& node,
                      const Sighting& seen) const {
  const Vector3d from = eye(node), &normal = seen.surface.normal;
  const Vector3d foot = from - seen.surface.distance * normal;
  const double agreement = normal.dot(own.surface.normal);
  if ((from - particle).norm() < own.surface.distance || (particle - foot).dot(normal) >= 0 ||
      agreement > mpm::parallel_normals)
    return false;
  if (agreement <= -mpm::parallel_normals || seen.surface.distance <= 0) return true;
  const Vector3d crossing =
      from + (foot - from).dot(normal) / (particle - from).dot(normal) * (particle - from);
  return surface(seen.collider, crossing).distance < mpm::blocking_distance * dx_;
}

Vector3d Colliders::slide(std::size_t collider, const Vector3d& from, Vector3d to) const {
  const auto at_end = [&](const Vector3d& point) {
    return nearest_surface(all_[collider], time_ + step_, step_, point);
  };
  const bool thin = is_thin(collider);
  const double skin = thin ? thin_skin * dx_ : 0;
  Vector3d point = from + step_ * surface(collider, from).velocity;
  double budget = (to - point).norm();
  if (at_end(to).distance >= (thin ? std::max(skin, budget) : 0)) return to;

  for (int stride = 0; stride < most_strides; ++stride) {
    const Surface here = at_end(point);
    to -= std::min((to - point).dot(here.normal) + here.distance - skin, 0.0) * here.normal;
    const double clear = thin && here.distance > 0 ? 0.9 * here.distance : unlimited;
    const double length = std::min({(to - point).norm(), budget, clear});
    const Vector3d next = point + length * (to - point).normalized();
    if (thin && at_end(next).distance < std::min(here.distance, skin / 4)) break;
    point = next;
    budget -= length;
  }
  return point;
}

Vector3d Colliders::guard(const Vector3d& from, const Vector3d& to) const {
  Vector3d end = to;
  double speed = 0;
  for (const bool thin : {false, true, true}) {
    for (std::size_t c = 0; c < all_.size(); ++c) {
      if (is_thin(c) == thin) end = slide(c, from, end);
      if (time_ < all_[c].stop_time()) speed = std::max(speed, all_[c].top_speed);
    }
  }
  return from +
         std::min((end - from).norm(), (to - from).norm() + 2 * speed * step_) * (end - from).normalized();
}

}  // namespace pliant::reference
