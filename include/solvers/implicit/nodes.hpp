#pragma once

// The grid's part of an implicit step. It looks for the node velocities v with
//
//   v = Π(u),   u = v* + Δt f(v) / m
//
// where v* is the velocity without stress, f the force at the end of the step, and Π what colliders and grips
// do to a node in an explicit step. So contact and friction mean the same under both integrators. Newton's
// method takes Π as it acts at the iterate: it fixes some directions of a node and leaves the others free.
//
// The solution is the same if Π is applied to v + (u - v) / k, for a node that is k times as heavy. With a k
// that grows with the material's stiffness, an iterate's errors of force do not pass for motion into a
// collider.

#include "solvers/conjugate_gradients.hpp"
#include "solvers/mpm/node_contact.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant::mpm {

namespace node_column {
enum : int {
  mass = 0,
  freedom = 1,     ///< S, which projects onto the free directions
  steering = 7,    ///< t: friction resists a turn of the sliding velocity with a stiffness of m t tᵀ
  unforced = 10,   ///< v*
  credit = 13,     ///< unspent friction, as a speed
  misfit = 14,     ///< what is left unbalanced in the free directions, as a velocity
  imbalance = 17,  ///< m (v - u)
  base = 20,       ///< where the line search starts
  direction = 23,
  slope_offset = 26,  ///< the slope along the direction is direction · imbalance + offset + share × growth
  slope_growth,
  stiffness,  ///< the diagonal preconditioner over the mass
  pull,       ///< the right side, before the fixed directions are moved
  right_side = pull + 3,
  count = right_side + 3
};
}

enum NodeSum : int { mass_sum, misfit_sum, size_sum, slope_sum, lift_sum, node_sum_count };

/// A row for each node of each layer.
template <class Executor>
struct NodeRows {
  Columns<SpanOf<Executor, float>, node_column::count> columns;
  SpanOf<Executor, Node> collected;              ///< the sums of the tiles
  SpanOf<Executor, Node> field;                  ///< a change of the velocities, to be sampled
  SpanOf<Executor, float> terms;                 ///< for each NodeSum, one per row
  SpanOf<Executor, std::uint32_t> fixed_blocks;  ///< per 64 rows, whether any has had a fixed direction
  float heaviness;                               ///< k

  PLIANT_INLINE std::size_t rows() const { return collected.size(); }
  PLIANT_INLINE float mass(std::size_t row) const { return columns.number(OneLane{row}, node_column::mass); }
  PLIANT_INLINE void put_term(NodeSum sum, std::size_t row, float term) const {
    terms.store(sum * rows() + row, term);
  }
};

PLIANT_INLINE Vec3f vector_in(const Node& node) { return {node.x, node.y, node.z}; }
PLIANT_INLINE Node node_with(const Vec3f& v, float mass = 0) { return {v.x, v.y, v.z, mass}; }

/// Π at one node, and the directions that it fixes.
struct Constrained {
  Vec3f velocity;
  float credit;
  Mat3f freedom = identity<float>();
  Vec3f steering{0, 0, 0};
  std::int32_t last_obstacle = -1;  ///< that changed the velocity

  PLIANT_INLINE void meet(const NodeContact& contact, float friction) {
    const Vec3f& n = contact.normal;
    const Vec3f limit = contact.velocity - contact.approach * n;
    const float leaving = dot(velocity - limit, n), had = credit + friction * max(-leaving, 0.0f);
    const Vec3f sliding = velocity - limit - leaving * n;
    velocity = meet_surface(contact.kind, friction, n, contact.velocity, contact.approach, velocity, credit);

    const float speed = length(sliding), braking = friction > 0 ? had : 0;
    if (contact.kind != Contact::separate || leaving <= 0) fix(n);
    if (contact.kind == Contact::sticky || (braking > 0 && speed <= braking)) {
      const Mat3f frame = frame_around(n);
      fix(frame.x);
      fix(frame.z);
    } else if (braking > 0) {
      steering = (sqrt(min(braking / (speed - braking), 30.0f)) / speed) * cross(n, sliding);
    }
  }

  PLIANT_INLINE void fix(const Vec3f& direction) {
    const Vec3f left = freedom * direction;
    if (dot(left, left) > 0.01f) freedom = freedom - outer((1 / dot(left, left)) * left, left);
  }
};

/// With `Books`, it also gives the obstacles their impulses.
template <bool Books, class Executor>
PLIANT_INLINE Constrained constrain_node(const StepView<Executor>& view, std::size_t row, float mass,
                                         const Vec3f& velocity, float credit) {
  const ControlView<Executor>& control = view.control;
  const Clock& clock = control.clock[0];
  const int layer = row < view.grid.node_count() ? 0 : 1;
  const std::size_t node = row - layer * view.grid.node_count(), block = node / block_nodes;
  const auto within = int(node % block_nodes);
  const std::int32_t pin = view.grid.pins.size() > 0 ? view.grid.pins[node] : -1;
  Constrained result{velocity, credit};
  for (std::uint32_t c = 0; c < std::uint32_t(max(std::int32_t(control.constants.collider_count), pin + 1));
       ++c) {
    const bool is_collider = c < control.constants.collider_count;
    if (!is_collider && pin != std::int32_t(c)) continue;
    const ObstaclePose& pose = control.poses[control.pose_index(clock.steps, c)];
    const Vec3f offset =
        pose.offset_of(block_origin(view.grid.blocks[block].coordinate)) + cast<float>(node_of_block(within));
    const Vec3f before = result.velocity;
    if (!is_collider) {
      result = {pose.velocity_at(offset), result.credit, {}, {}};
    } else if (NodeContact contact; touch_node(view, clock, c, pose, block, within, layer, offset, contact)) {
      result.meet(contact, pose.friction);
    }
    if (largest(abs(before - result.velocity)) > 0) result.last_obstacle = std::int32_t(c);
    if (Books) control.add_impulse(c, mass * (before - result.velocity), clock.impulse_scale);
  }
  return result;
}

/// From the scattered mass and momentum. The first iterate is v*, or with `repeats` the last solution.
template <class Executor>
void start_nodes(Executor& executor, const StepView<Executor>& view, const NodeRows<Executor>& nodes,
                 bool repeats) {
  executor.for_each(nodes.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const Clock& clock = view.control.clock[0];
    const OneLane lane{row};
    float mass = nodes.collected[row].mass;
    const Vec3f unforced =
        free_velocity(view.control.constants, clock, vector_in(nodes.collected[row]), mass);
    nodes.columns.put(lane, node_column::mass, mass);
    view.grid.velocities.store(row, Node{});
    if (row % block_nodes == 0) nodes.fixed_blocks.store(row / block_nodes, 0);
    if (!(mass > 0)) {
      nodes.columns.put(lane, node_column::freedom, Mat3f{});  // and the steering
      nodes.columns.put(lane, node_column::right_side, Vec3f{});
      nodes.field.store(row, Node{});
      for (int sum = 0; sum < node_sum_count; ++sum) nodes.put_term(NodeSum(sum), row, 0);
      return;
    }
    nodes.put_term(mass_sum, row, mass);
    nodes.columns.put(lane, node_column::unforced, unforced);
    nodes.columns.put(lane, node_column::credit,
                      view.grid.credits.size() > 0 ? faded_credit(clock, view.grid.credits[row], mass) : 0);
    nodes.columns.put(lane, node_column::direction, Vec3f{});
    nodes.columns.put(lane, node_column::slope_offset, 0.0f);
    nodes.columns.put(lane, node_column::slope_growth, 0.0f);
    const Node last = view.grid.last_velocities[row];
    view.grid.velocities.store(row, node_with(repeats && last.mass > 0 ? vector_in(last) : unforced, mass));
  });
}

struct NodeBalance {
  Vec3f excess;        ///< v - u
  Vec3f misfit, lift;  ///< the lift is the move that the fixed directions must make
  Constrained met;
};

/// Once `collected` holds Δt f. With `Books`, it also gives the obstacles their impulses.
template <bool Books, class Executor>
PLIANT_INLINE NodeBalance balance_node(const StepView<Executor>& view, const NodeRows<Executor>& nodes,
                                       std::size_t row, float mass) {
  const OneLane lane{row};
  // A grip overrules the colliders, and they must get what they would in an explicit step.
  const std::size_t node = row < view.grid.node_count() ? row : row - view.grid.node_count();
  const float k = view.grid.pins.size() > 0 && view.grid.pins[node] >= 0 ? 1 : nodes.heaviness;
  const Vec3f v = vector_in(view.grid.velocities[row]);
  const Vec3f excess =
      v - nodes.columns.vector(lane, node_column::unforced) - (1 / mass) * vector_in(nodes.collected[row]);
  const Vec3f offered = v - (1 / k) * excess;
  Constrained met = constrain_node<Books>(view, row, k * mass, offered,
                                          nodes.columns.number(lane, node_column::credit) / k);
  if (!Books && met.last_obstacle < 0 && trace(met.freedom) == 3) return {excess, -excess, {}, met};
  const Vec3f whole = k * (met.velocity - offered) - excess, misfit = met.freedom * whole;
  // A move that has yet to be made is no impulse.
  if (Books && met.last_obstacle >= 0)
    view.control.add_impulse(met.last_obstacle, mass * (whole - misfit), view.control.clock[0].impulse_scale);
  met.credit *= k;
  const Vec3f way = met.velocity - v;
  return {excess, misfit, way - met.freedom * way, met};
}

/// Measures an iterate that is `share` of the way along the direction. The move that its fixed directions
/// must make goes to `field`.
template <class Executor>
void judge_nodes(Executor& executor, const StepView<Executor>& view, const NodeRows<Executor>& nodes,
                 float share) {
  executor.for_each(nodes.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    namespace at = node_column;
    const OneLane lane{row};
    const float mass = nodes.mass(row);
    if (!(mass > 0)) return;
    const auto [excess, misfit, lift, met] = balance_node<false>(view, nodes, row, mass);
    const Mat3f& s = met.freedom;
    const Vec3f v = vector_in(view.grid.velocities[row]), t = s * met.steering;
    nodes.columns.put(lane, at::freedom, Sym3<float>{s.x.x, s.y.y, s.z.z, s.x.y, s.x.z, s.y.z});
    nodes.columns.put(lane, at::steering, sqrt(nodes.heaviness) * t);
    nodes.columns.put(lane, at::misfit, misfit);
    nodes.columns.put(lane, at::imbalance, mass * excess);
    const Vec3f pull = mass * (misfit + dot(t, misfit) * t);
    nodes.columns.put(lane, at::pull, pull);
    nodes.columns.put(lane, at::right_side, pull);
    if (trace(s) < 2.5f) nodes.fixed_blocks.atomic_max(row / block_nodes, 1);
    nodes.field.store(row, node_with(lift));

    const Vec3f unforced = nodes.columns.vector(lane, at::unforced);
    nodes.put_term(misfit_sum, row, mass * dot(misfit, misfit));
    nodes.put_term(size_sum, row, mass * max(dot(v, v), dot(unforced, unforced)));
    nodes.put_term(lift_sum, row, mass * dot(lift, lift));
    nodes.put_term(slope_sum, row,
                   mass * dot(nodes.columns.vector(lane, at::direction), excess) +
                       nodes.columns.number(lane, at::slope_offset) +
                       share * nodes.columns.number(lane, at::slope_growth));
  });
}

/// S (m - Δt ∂f/∂v) + m t tᵀ, once `collected` holds the linearised Δt f.
template <class Executor>
struct NodeProduct {
  NodeRows<Executor> nodes;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Vec3<T> operator()(const Lanes& lanes, const SpanOf<Executor, Vec4f>& vectors) const {
    const Vec3<T> p = lanes.load(vectors, lanes.row).xyz,
                  t = nodes.columns.vector(lanes, node_column::steering);
    const Vec3<T> pushed = lanes.load(nodes.collected.template as<Vec4f>(), lanes.row).xyz;
    const T mass = nodes.columns.number(lanes, node_column::mass);
    return nodes.columns.symmetric(lanes, node_column::freedom) * (mass * p - pushed) +
           (mass * dot(t, p)) * t;
  }
};

/// Once `collected` holds what the move of the fixed directions does to the forces.
template <class Executor>
void add_lift(Executor& executor, const NodeRows<Executor>& nodes) {
  executor.for_each(nodes.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const OneLane lane{row};
    if (!(nodes.mass(row) > 0)) return;
    nodes.columns.put(
        lane, node_column::right_side,
        nodes.columns.vector(lane, node_column::pull) +
            nodes.columns.symmetric(lane, node_column::freedom) * vector_in(nodes.collected[row]));
  });
}

/// Readies the line search. The fixed directions make their whole move, and what the obstacles exert is held
/// as it is. The slope's terms become those of the descent at its start.
template <class Executor>
void aim_nodes(Executor& executor, const StepView<Executor>& view, const NodeRows<Executor>& nodes,
               const cg::View<Executor>& system) {
  executor.for_each(nodes.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    namespace at = node_column;
    const OneLane lane{row};
    const float mass = nodes.mass(row);
    if (!(mass > 0)) return;
    const Vec3f d = system.result(lane);
    nodes.put_term(slope_sum, row, dot(d, nodes.columns.vector(lane, at::right_side)));
    nodes.columns.put(lane, at::base, vector_in(view.grid.velocities[row]) + vector_in(nodes.field[row]));
    nodes.columns.put(lane, at::direction, d);
    nodes.columns.put(
        lane, at::slope_offset,
        -dot(d, nodes.columns.vector(lane, at::pull) + nodes.columns.vector(lane, at::imbalance)));
    nodes.columns.put(lane, at::slope_growth,
                      mass * square(dot(d, nodes.columns.vector(lane, at::steering))));
  });
}

template <class Executor>
void move_nodes(Executor& executor, SpanOf<Executor, Node> velocities, const NodeRows<Executor>& nodes,
                float share) {
  executor.for_each(nodes.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const OneLane lane{row};
    const float mass = nodes.mass(row);
    if (!(mass > 0)) return;
    velocities.store(row, node_with(nodes.columns.vector(lane, node_column::base) +
                                        share * nodes.columns.vector(lane, node_column::direction),
                                    mass));
  });
}

/// Books the accepted iterate, which must be the last one judged.
template <class Executor>
void finish_nodes(Executor& executor, const StepView<Executor>& view, const NodeRows<Executor>& nodes) {
  executor.for_each(nodes.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const float mass = nodes.mass(row);
    const float credit = mass > 0 ? balance_node<true>(view, nodes, row, mass).met.credit : 0;
    if (view.grid.credits.size() > 0) view.grid.credits.store(row, credit * mass);
    view.grid.last_velocities.store(row, view.grid.velocities[row]);
  });
}

/// Puts in `field` the momentum that the solve left unbalanced. In stiff material most of it is stress that
/// has yet to relax, and would be noise as a velocity, so there a block's nodes share it evenly.
template <class Executor>
void spread_misfit(Executor& executor, const NodeRows<Executor>& nodes) {
  executor.for_each(nodes.rows() / block_nodes, [=] PLIANT_LAMBDA(std::size_t block) {
    const auto own_part = [&nodes](std::size_t row) {
      return (1 / nodes.columns.number(OneLane{row}, node_column::stiffness)) *
             nodes.columns.vector(OneLane{row}, node_column::misfit);
    };
    Vec3f shared{};
    float mass = 0;
    for (std::size_t row = block * block_nodes; row < (block + 1) * block_nodes; ++row) {
      if (!(nodes.mass(row) > 0)) continue;
      shared = shared +
               nodes.mass(row) * (nodes.columns.vector(OneLane{row}, node_column::misfit) - own_part(row));
      mass += nodes.mass(row);
    }
    for (std::size_t row = block * block_nodes; row < (block + 1) * block_nodes; ++row) {
      if (nodes.mass(row) > 0) nodes.field.store(row, node_with(own_part(row) + (1 / mass) * shared));
    }
  });
}

}  // namespace pliant::mpm
