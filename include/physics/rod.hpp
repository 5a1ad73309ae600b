#pragma once

// Discrete elastic rods (Bergou et al. 2008 and 2010), with a round section.
//
// Each segment has a unit tangent t and a unit director d across it, which make a frame with t × d. The
// energy of a joint depends on its two frames alone, and not on a turn of both. So one torque describes it:
// along a segment that torque spins the frame, and across it, it is a couple on the segment's ends.

#include "physics/matrix.hpp"

namespace pliant {

using std::atan2;

/// A segment at rest, and the joint at its far end. With l the length that the joint stands for:
template <class T>
struct RodRest {
  T length;
  T stretching;         ///< E A / length
  T bending, twisting;  ///< E I / l and G J / l; zero at the end of a strand
  T curvature[4];       ///< the curvature binormal along d and t × d, in this frame and then in the next
  T twist_cosine, twist_sine;
  T inverse_inertia;  ///< of the segment's spin
};

template <class T>
struct RodFrame {
  Vec3<T> tangent, director;
  T length;
};

/// A joint that folds further than this, as 1 + cos of its angle, resists no harder.
inline constexpr double sharpest_fold = 0.05;

template <class T>
PLIANT_INLINE T openness(const Vec3<T>& from, const Vec3<T>& to) {
  return max(T(1) + dot(from, to), T(sharpest_fold));
}

/// A vector across the tangent `from`, after the least turn that takes that to `to`.
template <class T>
PLIANT_INLINE Vec3<T> transported(const Vec3<T>& across, const Vec3<T>& from, const Vec3<T>& to) {
  return across - (dot(across, to) / openness(from, to)) * (from + to);
}

template <class T>
PLIANT_INLINE Vec3<T> curvature_binormal(const Vec3<T>& from, const Vec3<T>& to) {
  return (T(2) / openness(from, to)) * cross(from, to);
}

/// The director once its segment has swung to a new tangent, and spun about it.
template <class T>
PLIANT_INLINE Vec3<T> turned_director(const Vec3<T>& director, const Vec3<T>& from, const Vec3<T>& to,
                                      const T& angle) {
  const Vec3<T> moved = transported(director, from, to), across = moved - dot(moved, to) * to;
  const Vec3<T> spun = (T(1) - T(0.25) * angle * angle) * across + angle * cross(to, across);
  return (T(1) / sqrt(dot(spun, spun) + T(1e-30))) * spun;
}

template <class T>
struct RodResponse {
  Vec3<T> forces[3];      ///< on the segment's two ends and on the far end of the next
  T stiffness[3];         ///< N/m: bounds on the sums of those rows of the Hessian
  T own_spin, next_spin;  ///< torques about the tangents
  T energy;
};

template <class T>
PLIANT_INLINE RodResponse<T> rod_response(const RodRest<T>& rest, const RodFrame<T>& own,
                                          const RodFrame<T>& next) {
  const Vec3<T>&t0 = own.tangent, &t1 = next.tangent;
  const Vec3<T> bend = curvature_binormal(t0, t1);
  const Vec3<T> rest0 = rest.curvature[0] * own.director + rest.curvature[1] * cross(t0, own.director),
                rest1 = rest.curvature[2] * next.director + rest.curvature[3] * cross(t1, next.director);
  const Vec3<T> carried = transported(own.director, t0, t1);
  const T cosine = dot(carried, next.director), sine = dot(cross(carried, next.director), t1);
  const T twist = atan2(sine * rest.twist_cosine - cosine * rest.twist_sine,
                        cosine * rest.twist_cosine + sine * rest.twist_sine);

  // The energy's gradient in a turn of the next frame.
  const T opening = T(1) / openness(t0, t1);
  const Vec3<T> excess = (bend - rest0) + (bend - rest1);
  const Vec3<T> by_tangent = opening * (T(2) * cross(excess, t0) - dot(excess, bend) * t0);
  const Vec3<T> torque = (T(0.5) * rest.bending) * (cross(t1, by_tangent) - cross(rest1, bend)) +
                         (rest.twisting * twist * opening) * (t0 + t1);

  const T lever0 = T(1) / own.length, lever1 = T(1) / next.length, extension = own.length - rest.length;
  const Vec3<T> near = lever0 * cross(torque, t0) - (rest.stretching * extension) * t0,
                far = -lever1 * cross(torque, t1);
  const T sharpness = max(dot(bend, bend), dot(rest1, rest1));
  const T turning = max(rest.bending, rest.twisting) * (T(1) + T(0.25) * sharpness) * (T(1) + sharpness) *
                    T(2) * (lever0 + lever1);
  return {{-near, near - far, far},
          {T(2) * rest.stretching + turning * lever0, T(2) * rest.stretching + turning * (lever0 + lever1),
           turning * lever1},
          dot(torque, t0),
          -dot(torque, t1),
          T(0.5) * (rest.stretching * extension * extension + rest.twisting * twist * twist) +
              T(0.25) * rest.bending * (dot(bend - rest0, bend - rest0) + dot(bend - rest1, bend - rest1))};
}

}  // namespace pliant
