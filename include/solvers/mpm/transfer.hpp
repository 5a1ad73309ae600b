#pragma once

// The arithmetic of the transfers that every back end's kernels share: APIC (Wang 2020, equations 3.15 to
// 3.21) with the weight gradient of MLS-MPM, ∇w = 4 w (node - particle) / Δx² (Hu et al. 2018). With it the
// velocity gradient is APIC's affine matrix, and stress joins momentum in one scatter.
//
// `fraction` is the t of spline_weights on each axis, so the stencil's middle node is 0.5 - t cells away.

#include "physics/bspline.hpp"
#include "physics/material_point.hpp"
#include "solvers/mpm/clock.hpp"

namespace pliant::mpm {

/// The weights along x, y and z.
template <class T>
PLIANT_INLINE Mat3<T> stencil_weights(const Vec3<T>& fraction) {
  return {spline_weights(fraction.x), spline_weights(fraction.y), spline_weights(fraction.z)};
}

/// Three values in a row reduced to their weighted sum, and their weighted moment about the middle one.
template <class V>
struct RowSum {
  V sum, moment;
};

template <class T, class V>
PLIANT_INLINE RowSum<V> weigh_row(const Vec3<T>& weights, const V& first, const V& middle, const V& last) {
  const V low = weights.x * first;
  const V high = weights.z * last;
  return {weights.y * middle + (low + high), high - low};
}

/// A stencil's weighted sum, and its moments along each axis about the middle node.
template <class V>
struct StencilSum {
  V sum;
  Vec3<V> moment;
};

/// Reduces the 27 nodes one axis at a time. `node(offset)` reads the tile at an offset from the first node.
template <class T, class Read>
PLIANT_INLINE auto gather_stencil(const Vec3<T>& wx, const Vec3<T>& wy, const Vec3<T>& wz, const Read& node) {
  using V = decltype(node(0));
  Vec3<V> sums, y_moments, z_moments;
  PLIANT_UNROLL
  for (int i = 0; i < 3; ++i) {
    RowSum<V> rows[3];
    PLIANT_UNROLL
    for (int j = 0; j < 3; ++j) {
      const int first = tile_index({i, j, 0});
      rows[j] = weigh_row(wz, node(first), node(first + 1), node(first + 2));
    }
    const RowSum<V> plane = weigh_row(wy, rows[0].sum, rows[1].sum, rows[2].sum);
    sums[i] = plane.sum;
    y_moments[i] = plane.moment;
    z_moments[i] = wy.x * rows[0].moment + wy.y * rows[1].moment + wy.z * rows[2].moment;
  }
  const RowSum<V> all = weigh_row(wx, sums.x, sums.y, sums.z);
  return StencilSum<V>{all.sum,
                       {all.moment, wx.x * y_moments.x + wx.y * y_moments.y + wx.z * y_moments.z,
                        wx.x * z_moments.x + wx.y * z_moments.y + wx.z * z_moments.z}};
}

/// The velocity gradient from the gathered velocities.
template <class T>
PLIANT_INLINE Mat3<T> velocity_gradient(const Constants& constants, const StencilSum<Vec3<T>>& gathered,
                                        const Vec3<T>& fraction) {
  const Vec3<T> to_middle = splat(T(0.5)) - fraction;
  return T(4 / constants.cell_size) * Mat3<T>{gathered.moment.x + to_middle.x * gathered.sum,
                                              gathered.moment.y + to_middle.y * gathered.sum,
                                              gathered.moment.z + to_middle.z * gathered.sum};
}

PLIANT_INLINE Vec3f fraction_of(const Vec3i& position) {
  constexpr int mask = position_unit - 1;
  return (1.0f / position_unit) * cast<float>(Vec3i{position.x & mask, position.y & mask, position.z & mask});
}

struct PointMotion {
  Vec3f velocity;
  Mat3f gradient;
};

/// For one particle. `node(offset)` gives a Node, as in `gather_stencil`.
template <class Read>
PLIANT_INLINE PointMotion gather_motion(const Constants& constants, const Vec3i& position, const Read& node) {
  const Vec3f fraction = fraction_of(position);
  const Mat3f weights = stencil_weights(fraction);
  const auto gathered = gather_stencil(weights.x, weights.y, weights.z, [&](int offset) {
    const Node value = node(offset);
    return Vec3f{value.x, value.y, value.z};
  });
  return {gathered.sum, velocity_gradient(constants, gathered, fraction)};
}

/// What a particle gives the nodes per unit of mass and weight: middle + slope × (node - middle node).
template <class T>
struct Deposit {
  Vec3<T> middle;
  Mat3<T> slope;

  /// A bound on any component at any node.
  PLIANT_INLINE T bound() const { return sum(abs(middle) + abs(slope.x) + abs(slope.y) + abs(slope.z)); }
};

template <class T>
PLIANT_INLINE Deposit<T> affine_deposit(const Vec3<T>& fraction, const Vec3<T>& velocity,
                                        const Mat3<T>& slope) {
  return {velocity + slope * (splat(T(0.5)) - fraction), slope};
}

/// The affine velocity, less its symmetric part as RPIC damping asks, plus what the stress does in an
/// explicit step.
template <class T>
PLIANT_INLINE Deposit<T> make_deposit(const Constants& constants, const Material& material, float step,
                                      const Vec3<T>& fraction, const Vec3<T>& velocity,
                                      const Mat3<T>& gradient, const Sym3<T>& stress) {
  const float dx = constants.cell_size;
  if (constants.implicit) step = 0;
  Mat3<T> slope = T(dx) * gradient - T(4 * step * material.inverse_density / dx) * full(stress);
  if (constants.rpic_damping > 0)
    slope = slope - T(0.5f * constants.rpic_damping * dx) * (gradient + transpose(gradient));
  return affine_deposit(fraction, velocity, slope);
}

/// Explicit viscosity is stable up to a step of Δx² / 4ν, which is the same as a wave at 4ν / Δx.
template <class T>
PLIANT_INLINE T material_speed(const Response<T>& response, float cell_size) {
  return response.wave_speed + T(4 / cell_size) * response.diffusivity;
}

/// How fast news can leave a particle; infinite if its state is not finite.
template <class T>
PLIANT_INLINE T signal_speed(const Constants& constants, const Response<T>& response, const Vec3<T>& velocity,
                             const Mat3<T>& h) {
  const T speed = material_speed(response, constants.cell_size) + length(velocity);
  const T size =
      speed + abs(sum(h.x + h.y + h.z)) + abs(response.stress.xx + response.stress.yy + response.stress.zz);
  return select(size < T(unlimited), speed, T(__builtin_huge_valf()));
}

/// The value at node 0, 1 or 2 of a row, from that at the middle one.
template <class V>
PLIANT_INLINE V step_along(const V& middle, const V& slope, int node) {
  return node == 0 ? middle - slope : node == 1 ? middle : middle + slope;
}

/// From a velocity to the move, in cells, of the step that is being gathered.
PLIANT_INLINE float cells_per_speed(const Constants& constants, const Clock& clock) {
  return clock.gather_step / constants.cell_size;
}

/// The grip that has held a group through the step that is being gathered, if any.
template <class Executor>
PLIANT_INLINE const ObstaclePose* holding_grip(const ControlView<Executor>& control, const Group& group,
                                               const Clock& clock) {
  if (group.grip < 0) return nullptr;
  const ObstaclePose& pose = control.poses[control.pose_index(clock.steps - 1, group.grip)];
  return pose.active ? &pose : nullptr;
}

/// A held particle follows its grip exactly. It still carries the grid's momentum, so none is lost.
template <class T>
PLIANT_INLINE Vec3<T> held_velocity(const ObstaclePose& grip, const Bin& bin, const Vec3<T>& position) {
  return grip.velocity_at(cast<T>(grip.offset_of(world_cells(bin.block, {0, 0, 0}))) +
                          T(1.0 / position_unit) * position);
}

/// A node's velocity after stress, gravity and drag. A node with next to no mass is given none.
///
/// Gravity goes into the momentum, where its rounding differs from node to node; added to a uniform velocity,
/// a tiny step of it would round the same way every time.
template <class T>
PLIANT_INLINE Vec3<T> free_velocity(const Constants& constants, const Clock& clock, const Vec3<T>& momentum,
                                    T& mass) {
  const auto empty = mass < T(1e-25);
  const T scale = select(empty, T(0), T(clock.decay) / max(mass, T(1e-25)));
  mass = select(empty, T(0), mass);
  return scale * (momentum + mass * cast<T>(float(clock.step) * constants.gravity +
                                            (1 / clock.decay) * clock.wind_gain));
}

/// What is left of a node's unspent friction, as a speed. The bound makes it vanish along with the node's
/// mass.
PLIANT_INLINE float faded_credit(const Clock& clock, float stored, float mass) {
  return mass > 0 ? min(clock.credit_decay * stored / mass, clock.signal_speed) : 0;
}

/// The square of the speed; infinite if the velocity is not finite.
template <class T>
PLIANT_INLINE T speed_squared(const Vec3<T>& velocity) {
  const T value = dot(velocity, velocity);
  return select(value < T(unlimited), value, T(__builtin_huge_valf()));
}

/// Which layer a node of a stencil is in, given its offset in the tile from the stencil's first node.
PLIANT_INLINE int layer_of(std::uint32_t sides, int offset) {
  return int(sides >> stencil_index(node_of_tile(offset)) & 1);
}

}  // namespace pliant::mpm
