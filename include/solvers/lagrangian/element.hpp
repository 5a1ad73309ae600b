#pragma once

// One linear tetrahedron (Wang 2020, equations 3.22 and 3.27). Lengths are in cells.
//
// Its edges from corner 0 are the columns of D at rest and of D + ΔD now, and it remembers Q = F_P⁻¹ - I.
// Then the elastic deformation gradient is (I + ΔD D⁻¹) (I + Q). Nothing is summed over time but plastic
// flow.

#include "physics/stretching.hpp"
#include "solvers/lagrangian/rules.hpp"
#include "solvers/lanes.hpp"

namespace pliant::mpm {

template <class T>
struct Element {
  Mat3<T> rest, moved, plastic;  ///< D, ΔD and Q
  PlasticState<T> state;

  PLIANT_INLINE Mat3<T> rest_inverse() const { return damped_inverse(rest, 1e-18f); }
  /// F_E - I.
  PLIANT_INLINE Mat3<T> h() const { return compose(moved * rest_inverse(), plastic); }
  /// B, with which F_E = (D + ΔD) B.
  PLIANT_INLINE Mat3<T> reference() const { return rest_inverse() + rest_inverse() * plastic; }

  PLIANT_INLINE Stretching<T> stretching() const {
    const Mat3<T> elastic = h();
    return stretching_of(elastic, stretch_excess(elastic), crushed_strain);
  }

  PLIANT_INLINE T squared_edge() const {
    const Mat3<T> edges = rest + moved;
    const Vec3<T> all = edges.x + edges.y + edges.z;
    return T(1.0 / 6) * (T(4) * squared_norm(edges) - dot(all, all));
  }

  /// From 0 to 1. The grid's curvature moves corners by the square of their distance.
  PLIANT_INLINE T bendability() const {
    return square(squared_edge()) / (square(squared_edge()) + square(T(bendable_squared_length)));
  }

  PLIANT_INLINE auto is_spent() const {
    return state.damage >= T(1) || squared_norm(identity<T>() + plastic) > T(worst_distortion);
  }
};

/// Per unit of the element's mass, what it does to each corner: the acceleration times the cell size, and the
/// squared frequency times the squared cell size, as far as the grid lets it show.
template <class T>
struct CornerLoads {
  Vec4<T> corners[4];
};

/// Lets the element flow for `step` seconds, and returns its loads afterwards. See `uncrushing` for the last.
template <class T>
PLIANT_INLINE CornerLoads<T> update_element(const Material& m, float step, Element<T>& element,
                                            float crushed_stress = 0) {
  const Stretching<T> trial = element.stretching();
  const Vec3<T> shrink = splat(T(1)) + each_expm1(-trial.strain);
  const Mat3<T> slopes = transpose(scaled_columns(element.reference() * trial.v, shrink));

  Vec3<T> strain = trial.strain;
  if (m.plasticity != Plasticity::none || m.can_fail()) {
    return_map(m, step, strain, element.state);
    const Vec3<T> change = strain - trial.strain;
    if (any(largest(abs(change)) > T(0)))
      element.plastic = compose(element.plastic, full(from_principal(trial.v, each_expm1(change))));
  }
  const PrincipalResponse<T> response = solid_response(m, strain, element.state);

  const T bending = element.bendability(), squared_speed = T(m.inverse_density) * response.modulus;
  const Mat3<T> pull =
      scaled_columns(trial.u, T(-m.inverse_density) *
                                  uncrushing(response.stress, trial.strain, crushed_strain, crushed_stress));
  CornerLoads<T> loads;
  PLIANT_UNROLL
  for (int corner = 0; corner < 4; ++corner) {
    const Vec3<T> slope = corner == 0 ? -(slopes.x + slopes.y + slopes.z) : slopes.column(corner - 1);
    const T steepness = dot(slope, slope);
    loads.corners[corner] = {pull * slope, squared_speed * min(steepness, T(1) + bending * steepness)};
  }
  return loads;
}

/// The speed that stands for a vertex's stiffness over its mass in the CFL condition. No frequency of a mesh
/// is above twice that of its stiffest vertex, so `cfl` = 0.5 is safe even where the grid hides nothing.
template <class T>
PLIANT_INLINE T vertex_wave_speed(T stiffness, T mass) {
  return T(0.5) * sqrt(stiffness / mass);
}

inline Mat3d rest_edges(const Body& body, std::size_t element, double cell_size) {
  const auto& [a, b, c, d] = body.tets[element];
  const std::vector<Vec3d>& at = body.positions;
  return (1 / cell_size) * Mat3d{at[b] - at[a], at[c] - at[a], at[d] - at[a]};
}

/// The share of its stiffness that an element keeps.
inline double sliver_share(const Mat3d& edges) {
  const Element<double> element{edges, {}, {}, {}};
  const double amplification =
      squared_norm(element.rest_inverse()) * element.squared_edge() * std::sqrt(element.bendability());
  return min(worst_amplification / amplification, 1.0);
}

/// The largest `vertex_wave_speed` of a body at rest.
inline double first_mesh_speed(const Body& body, double cell_size) {
  const Material material = make_material(body.material);
  std::vector<double> stiffness(body.positions.size());
  for (std::size_t e = 0; e < body.tets.size(); ++e) {
    Element<double> element{rest_edges(body, e, cell_size), {}, {}, {}};
    const CornerLoads<double> loads = update_element(material, 0, element);
    for (int corner = 0; corner < 4; ++corner)
      stiffness[body.tets[e][corner]] += body.tet_volumes[e] * body.tet_shares[e] * loads.corners[corner].w;
  }
  double speed = 0;
  for (std::size_t v = 0; v < stiffness.size(); ++v)
    speed = max(speed, vertex_wave_speed(stiffness[v], body.volumes[v]));
  return speed;
}

}  // namespace pliant::mpm
