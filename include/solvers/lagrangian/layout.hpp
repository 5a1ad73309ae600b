#pragma once

// How the meshes of all Lagrangian bodies lie in device memory.
//
// Vertices are MPM particles that carry no stress. Binning moves them about, so they are also numbered here,
// body after body in order of id. Elements are rows of lanes, each body's in whole slices. Volumes and masses
// are relative to the body's `point_volume`.

#include "solvers/lagrangian/element.hpp"
#include "solvers/mpm/layout.hpp"

namespace pliant::mpm {

namespace element_column {
enum : int {
  rest = 0,
  volume = 9,
  working_volume,  ///< less than the volume in a sliver
  plastic,         ///< from here on they change
  plastic_strain = plastic + 9,
  plastic_volume,
  damage,
  fate,
  count
};
}

struct MeshBody {
  Material material;
  std::uint32_t first_vertex, vertex_count, first_row, element_count;
};

template <class Executor>
struct MeshView {
  SpanOf<Executor, MeshBody> bodies;             ///< one for every body of the model
  SpanOf<Executor, std::uint32_t> slice_bodies;  ///< per slice of elements
  Columns<SpanOf<Executor, float>, element_column::count> elements;
  /// A corner of an element has the index corner × rows + row, in these two and in `incidences`.
  SpanOf<Executor, std::uint32_t> corner_vertices;
  SpanOf<Executor, Vec4f> corner_loads;  ///< written by the elements, for the vertices to sum

  SpanOf<Executor, std::uint32_t> incidence_starts;  ///< per vertex, and one more
  SpanOf<Executor, std::uint32_t> incidences;        ///< by vertex, and then by element
  SpanOf<Executor, Vec3d> rest_places;               ///< cells
  /// A vertex's way since time 0, as the sum of two floats. The first one's w is 1 once it has been removed.
  SpanOf<Executor, Vec4f> ways, fine_ways;
  SpanOf<Executor, Vec4f> loads;  ///< the sums of `corner_loads`
  SpanOf<Executor, float> masses;
  SpanOf<Executor, Vec4f> turns;              ///< a quaternion that follows the grid's spin
  SpanOf<Executor, std::uint32_t> particles;  ///< where each vertex was when the last step ended
  SpanOf<Executor, std::uint64_t> failing;    ///< one peak, raised when an element is

  PLIANT_INLINE std::size_t rows() const { return slice_bodies.size() * slice_rows; }
  PLIANT_INLINE const MeshBody& body_at(std::size_t row) const {
    return bodies[slice_bodies[row / slice_rows]];
  }

  template <class Lanes>
  PLIANT_INLINE auto has_fate(const Lanes& lanes, Fate fate) const {
    return elements.number(lanes, element_column::fate) == RealOf<Lanes>(float(fate));
  }

  /// A vector per vertex, at corners 1 to 3 less at corner 0. `marks` gains their w.
  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Mat3<T> along_edges(const Lanes& lanes, const SpanOf<Executor, Vec4f>& values,
                                    T& marks) const {
    const Vec4<T> first = lanes.gather(values, corner_vertices, lanes.row);
    marks = marks + first.w;
    Mat3<T> differences;
    PLIANT_UNROLL
    for (int edge = 0; edge < 3; ++edge) {
      const Vec4<T> other = lanes.gather(values, corner_vertices, (edge + 1) * rows() + lanes.row);
      differences.column(edge) = other.xyz - first.xyz;
      marks = marks + other.w;
    }
    return differences;
  }

  /// `removed` gains the number of its vertices that are gone.
  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Element<T> element(const Lanes& lanes, T& removed) const {
    namespace at = element_column;
    return {elements.matrix(lanes, at::rest),
            along_edges(lanes, ways, removed) + along_edges(lanes, fine_ways, removed),
            elements.matrix(lanes, at::plastic),
            {elements.number(lanes, at::plastic_strain), elements.number(lanes, at::plastic_volume),
             elements.number(lanes, at::damage)}};
  }

  PLIANT_INLINE Element<float> element(std::size_t row) const {
    float removed = 0;
    return element(OneLane{row}, removed);
  }

  PLIANT_INLINE std::size_t vertex_of(const Group& group, std::int32_t id) const {
    return bodies[group.body].first_vertex + std::size_t(id);
  }

  /// Calls visit(lane) for the elements at a vertex, in their order.
  template <class Visit>
  PLIANT_INLINE void for_elements_at(std::size_t vertex, const Visit& visit) const {
    for (std::uint32_t k = incidence_starts[vertex]; k < incidence_starts[vertex + 1]; ++k)
      visit(OneLane{incidences[k] % std::uint32_t(rows())});
  }

  PLIANT_INLINE Vec4f sum_corners(std::size_t vertex) const {
    Vec4f total{{0, 0, 0}, 0};
    for (std::uint32_t k = incidence_starts[vertex]; k < incidence_starts[vertex + 1]; ++k) {
      const Vec4f part = corner_loads[incidences[k]];
      total = {total.xyz + part.xyz, total.w + part.w};
    }
    return total;
  }
};

/// Brings the elements up to the vertices' places, and finds their loads.
template <class Executor>
struct FlowElements {
  static constexpr std::size_t slices_per_task = 8;

  MeshView<Executor> mesh;
  float step;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    namespace at = element_column;
    const Material material = mesh.body_at(lanes.row).material;
    T removed(0);
    const Element<T> before = mesh.element(lanes, removed);
    Element<T> element = before;
    const CornerLoads<T> loads = update_element(material, step, element);

    const auto was_intact = mesh.has_fate(lanes, Fate::intact);
    const auto flows = was_intact && removed == T(0);
    const auto fails = flows && element.is_spent();
    const T next = select(fails, T(float(Fate::failing)), select(flows, T(0), T(float(Fate::dropped))));
    mesh.elements.put(lanes, at::fate, select(was_intact, next, mesh.elements.number(lanes, at::fate)));
    lanes.raise(mesh.failing, 0, select(fails, T(1), T(0)));
    if (material.plasticity != Plasticity::none || material.can_fail()) {
      PLIANT_UNROLL
      for (int k = 0; k < 3; ++k) {
        mesh.elements.put(lanes, at::plastic + 3 * k,
                          select(flows, element.plastic.column(k), before.plastic.column(k)));
      }
      mesh.elements.put(
          lanes, at::plastic_strain,
          select(flows, Vec3<T>{element.state.strain, element.state.volume, element.state.damage},
                 Vec3<T>{before.state.strain, before.state.volume, before.state.damage}));
    }

    const auto holds = flows && !fails;
    const T volume = mesh.elements.number(lanes, at::working_volume);
    PLIANT_UNROLL
    for (int corner = 0; corner < 4; ++corner) {
      const Vec4<T>& load = loads.corners[corner];
      lanes.store(
          mesh.corner_loads, corner * mesh.rows() + lanes.row,
          Vec4<T>{select(holds, volume * load.xyz, splat(T(0))), select(holds, volume * load.w, T(0))});
    }
  }
};

}  // namespace pliant::mpm
