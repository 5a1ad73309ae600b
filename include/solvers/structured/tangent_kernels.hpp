#pragma once

// What an implicit step needs of tetrahedra, over lanes.

#include "physics/tangent.hpp"
#include "solvers/structured/element_kernels.hpp"

namespace pliant::structured {

template <class Executor>
struct TangentView {
  TetView<Executor> tets;
  Columns<SpanOf<Executor, float>, numbers_in<Tangent>> tangents;
  float step;

  /// How the edges move in the step, in the body's unit.
  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Mat3<T> motion(const Lanes& lanes, const MeshBody& body,
                               const SpanOf<Executor, Vec4f>& velocities) const {
    const auto of = [&](int corner) { return tets.rows.gather(lanes, velocities, corner).xyz; };
    const Vec3<T> first = of(0);
    return T(step / body.tet_unit()) * Mat3<T>{of(1) - first, of(2) - first, of(3) - first};
  }
};

template <class T>
PLIANT_INLINE Vec3<T> at_corner(const Mat3<T>& by_edge, int corner) {
  return corner == 0 ? -(by_edge.x + by_edge.y + by_edge.z) : by_edge.column(corner - 1);
}

/// Loads are the forces at the end of the step, and the mean diagonal of their stiffness.
template <class Executor>
struct LinearizeTets {
  static constexpr std::size_t slices_per_task = 4;
  TangentView<Executor> view;
  SpanOf<Executor, Vec4f> velocities;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const MeshBody& body = view.tets.vertices.bodies[view.tets.rows.body(lanes.row)];
    const TetRest<T> rest = view.tets.rows.rest(lanes);
    T whole;
    const mpm::Element<T> element = view.tets.element(lanes, rest.edges, whole);
    Linearized<T> found = linearize_solid(body.material, view.step, element.h(), element.reference(),
                                          whole * view.motion(lanes, body, velocities), element.state,
                                          mpm::crushed_strain, body.crushed_stress());
    Tangent<T>& tangent = found.tangent;
    tangent.make_definite();
    const T scale = rest.mass * T(body.material.inverse_density / body.tet_unit());
    const T modulus =
        T(1 / (3 * body.tet_unit())) * (tangent.mean_bulk() + T(10.0 / 3) * tangent.mean_shear());
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) {
      const Vec3<T> slope = at_corner(transpose(tangent.w), k);
      view.tets.rows.put(lanes, k, whole, -scale * at_corner(found.stress, k),
                         scale * modulus * dot(slope, slope));
    }
    // It is used twice in a product.
    tangent.w = sqrt(whole * scale) * tangent.w;
    const auto numbers = std::bit_cast<Numbers<T, numbers_in<Tangent>>>(tangent);
    PLIANT_UNROLL
    for (int k = 0; k < numbers_in<Tangent>; ++k) view.tangents.put(lanes, k, numbers.values[k]);
  }
};

/// Loads are how much the forces fall with a change of the velocities.
template <class Executor>
struct StrainTets {
  static constexpr std::size_t slices_per_task = 16;
  TangentView<Executor> view;
  SpanOf<Executor, Vec4f> direction;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Numbers<T, numbers_in<Tangent>> numbers;
    PLIANT_UNROLL
    for (int k = 0; k < numbers_in<Tangent>; ++k) numbers.values[k] = view.tangents.number(lanes, k);
    const MeshBody& body = view.tets.vertices.bodies[view.tets.rows.body(lanes.row)];
    const Mat3<T> change = std::bit_cast<Tangent<T>>(numbers)(view.motion(lanes, body, direction));
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) view.tets.rows.put(lanes, k, T(1), at_corner(change, k), T(0));
  }
};

}  // namespace pliant::structured
