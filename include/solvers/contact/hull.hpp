#pragma once

// Bounds that rule out most pairs from half a cache line each. They only ever save work.

#include "physics/vector.hpp"

namespace pliant::contact {

/// A capsule around an edge, or a thick disc around a face.
struct alignas(32) Hull {
  Vec3f middle;
  float radius;
  Vec3f axis;    ///< half of the edge, or the face's normal
  float extent;  ///< of the disc
};

/// More than a float can lose of coordinates this large.
PLIANT_INLINE float rounding_of(const Vec3f& sizes) { return 1e-6f * largest(sizes); }

PLIANT_INLINE bool may_reach_face(const Hull& face, const Vec3f& point, float reach) {
  const Vec3f way = point - face.middle;
  const float within = 1.001f * (reach + face.radius);
  return abs(dot(way, face.axis)) <= within && dot(way, way) <= square(1.001f * face.extent + within);
}

/// Tests capsules against one.
class EdgeSieve {
 public:
  PLIANT_INLINE EdgeSieve(const Hull& own, float reach)
      : middle_(own.middle),
        half_(sqrt(dot(own.axis, own.axis) + 1e-36f)),
        tangent_((1 / half_) * own.axis),
        reach_(1.001f * (own.radius + reach)) {}

  /// Seen along the edge, the other is a short line beside a point.
  PLIANT_INLINE bool passes(const Hull& other) const {
    const Vec3f way = other.middle - middle_;
    const float ahead = dot(way, tangent_), lean = dot(other.axis, tangent_), within = reach_ + other.radius;
    const Vec3f beside = way - ahead * tangent_, across = other.axis - lean * tangent_;
    const Vec3f nearest =
        beside - clamp(dot(beside, across) / (dot(across, across) + 1e-36f), -1.0f, 1.0f) * across;
    return dot(nearest, nearest) + square(max(abs(ahead) - abs(lean) - half_, 0.0f)) <= within * within;
  }

 private:
  Vec3f middle_;
  float half_;
  Vec3f tangent_;
  float reach_;
};

}  // namespace pliant::contact
