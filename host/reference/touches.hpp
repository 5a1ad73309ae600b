#pragma once

// The contacts of docs/coupling.md, with every probe and edge tested against everything.

#include "reference/contact.hpp"
#include "reference/member.hpp"

namespace pliant::reference {

/// A blend of points.
using Blend = std::vector<std::pair<std::size_t, double>>;

struct Touch {
  Blend points;  ///< the target's weights are negative
  Eigen::Vector3d normal;
  double gap, radii;
  double activity = 1;
  double friction = 0;
  bool sets_back = false;  ///< a particle on a grid that sinks in
  int collider = -1;
  Contact kind = Contact::separate;
  Eigen::Vector3d goal = Eigen::Vector3d::Zero();  ///< the relative velocity that needs no impulse
  int memory = -1;
};

/// The points have the whole scene's bodies and grips.
std::vector<Touch> find_touches(const Model& model, const contact::Features& features,
                                const std::vector<ContactPoint>& points, const std::vector<char>& tangled,
                                bool hair_impulses, const Colliders& colliders, double step,
                                const contact::Reach& reach);

}  // namespace pliant::reference
