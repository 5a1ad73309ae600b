#pragma once

// The forces of tetrahedra, rods and sheets, over lanes. A step of no length changes no element's state.

#include "solvers/structured/rows.hpp"

namespace pliant::structured {

template <class Executor>
struct TetView {
  VertexView<Executor> vertices;
  RowView<Executor, TetRest, 4> rows;
  Columns<SpanOf<Executor, float>, tet_history> history;
  SpanOf<Executor, float> volumes;  ///< now, up to a positive factor; zero once a corner is removed

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE mpm::Element<T> element(const Lanes& lanes, const Mat3<T>& rest, T& whole) const {
    Mat3<T> edges;
    whole = rows.template edges<3>(lanes, vertices.place, 1 / fixed_per_tet_unit, edges);
    const Vec3<T> past = history.vector(lanes, 9);
    return {rest,
            select(whole > T(0), T(1), T(0)) * (edges - rest),
            history.matrix(lanes, 0),
            {past.x, past.y, past.z}};
  }
};

template <class Executor>
struct LoadTets {
  static constexpr std::size_t slices_per_task = 8;
  TetView<Executor> view;
  float step;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const MeshBody& body = view.vertices.bodies[view.rows.body(lanes.row)];
    const TetRest<T> rest = view.rows.rest(lanes);
    T whole;
    mpm::Element<T> element = view.element(lanes, rest.edges, whole);
    lanes.store(view.volumes, lanes.row, whole * determinant(element.rest + element.moved));
    const mpm::CornerLoads<T> loads = tet_loads(body, step, rest.mass, element);
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) view.rows.put(lanes, k, whole, loads.corners[k].xyz, loads.corners[k].w);
    if (step == 0 || body.material.plasticity == Plasticity::none) return;
    view.history.put(lanes, 0, element.plastic);
    view.history.put(lanes, 9, Vec3<T>{element.state.strain, element.state.volume, element.state.damage});
  }
};

template <class Executor>
struct RodView {
  VertexView<Executor> vertices;
  RowView<Executor, RodRest, 3> rows;
  SpanOf<Executor, std::uint32_t> previous, next;  ///< rows
  SpanOf<Executor, Vec4f> tangents;                ///< and the length, or zero once an end is removed
  SpanOf<Executor, Vec4f> directors;               ///< and the spin
  SpanOf<Executor, Vec4f>
      torques;  ///< of the joint at the far end: x on this segment's spin, y on the next's
  SpanOf<Executor, float> freedom;  ///< 0 while a grip sets the spin, and otherwise 1
};

/// Carries each frame along with its segment, and spins it.
template <class Executor>
struct TurnFrames {
  RodView<Executor> view;
  float step, decay;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const MeshBody& body = view.vertices.bodies[view.rows.body(lanes.row)];
    Mat3<T> edges;
    const T whole = view.rows.template edges<1>(lanes, view.vertices.place, body.metres_per_fixed, edges);
    const T span = sqrt(dot(edges.x, edges.x) + T(1e-30));
    const Vec3<T> tangent = (T(1) / span) * edges.x;
    if (step > 0) {
      const Vec4<T> before = lanes.load(view.directors, lanes.row);
      const T torque = lanes.load(view.torques, lanes.row).xyz.x +
                       lanes.gather(view.torques, view.previous, lanes.row).xyz.y;
      const T free = T(decay) * (before.w + T(step) * view.rows.rest(lanes).inverse_inertia * torque);
      const T spin = select(lanes.load(view.freedom, lanes.row) > T(0), free, before.w);
      const T angle = T(step) * spin + T(body.lead) * (spin - before.w);
      lanes.store(
          view.directors, lanes.row,
          Vec4<T>{turned_director(before.xyz, lanes.load(view.tangents, lanes.row).xyz, tangent, angle),
                  spin});
    }
    lanes.store(view.tangents, lanes.row, Vec4<T>{tangent, whole * span});
  }
};

template <class Executor>
struct LoadRods {
  static constexpr std::size_t slices_per_task = 16;
  RodView<Executor> view;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> own = lanes.load(view.tangents, lanes.row),
                  next = lanes.gather(view.tangents, view.next, lanes.row);
    const auto is_jointed = min(own.w, next.w) > T(0);
    RodRest<T> rest = view.rows.rest(lanes);
    rest.bending = select(is_jointed, rest.bending, T(0));
    rest.twisting = select(is_jointed, rest.twisting, T(0));
    const RodResponse<T> response =
        rod_response(rest,
                     RodFrame<T>{own.xyz, lanes.load(view.directors, lanes.row).xyz,
                                 select(own.w > T(0), own.w, rest.length)},
                     RodFrame<T>{next.xyz, lanes.gather(view.directors, view.next, lanes.row).xyz,
                                 select(is_jointed, next.w, rest.length)});
    PLIANT_UNROLL
    for (int k = 0; k < 3; ++k) view.rows.put(lanes, k, own.w, response.forces[k], response.stiffness[k]);
    lanes.store(view.torques, lanes.row, Vec4<T>{{response.own_spin, response.next_spin, T(0)}, T(0)});
  }
};

template <class Executor, template <class> class Rest, int Corners>
struct LoadShells {
  VertexView<Executor> vertices;
  RowView<Executor, Rest, Corners> rows;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Mat3<T> edges;
    const T whole = rows.template edges<Corners - 1>(
        lanes, vertices.place, vertices.bodies[rows.body(lanes.row)].metres_per_fixed, edges);
    ShellResponse<T, Corners> response;
    if constexpr (Corners == 3) {
      response = membrane_response(rows.rest(lanes), edges.x, edges.y);
    } else {
      response = crease_response(rows.rest(lanes), edges.x, edges.y, edges.z);
    }
    PLIANT_UNROLL
    for (int k = 0; k < Corners; ++k) rows.put(lanes, k, whole, response.forces[k], response.stiffness[k]);
  }
};

}  // namespace pliant::structured
