#pragma once

// The material's part of an implicit step: from the motion of particles and vertices to the change of
// velocity that their stress gives the grid, in full or linearised.

#include "physics/tangent.hpp"
#include "solvers/lagrangian/layout.hpp"

namespace pliant::mpm {

/// After the 30 numbers of a Tangent, a particle has its mean moduli times Δt² / (ρ Δx²).
inline constexpr int mean_shear_column = 30, mean_bulk_column = 31, tangent_columns = 32;
/// ln 0.001, the least that `principal_strains` gives.
inline constexpr float least_particle_strain = -6.9077553f;

template <class Executor>
struct Tangents {
  Columns<SpanOf<Executor, float>, tangent_columns> columns;

  /// Stores it times `scale`.
  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, const Tangent<T>& tangent, const T& scale) const {
    const Sym3<T>& n = tangent.normal;
    columns.put(lanes, 0, tangent.u);
    columns.put(lanes, 9, tangent.w);
    columns.put(lanes, 18, scale * Vec3<T>{n.xx, n.yy, n.zz});
    columns.put(lanes, 21, scale * Vec3<T>{n.xy, n.xz, n.yz});
    columns.put(lanes, 24, scale * tangent.shear);
    columns.put(lanes, 27, scale * tangent.twist);
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Tangent<T> get(const Lanes& lanes) const {
    const Vec3<T> along = columns.vector(lanes, 18), across = columns.vector(lanes, 21);
    return {columns.matrix(lanes, 0),
            columns.matrix(lanes, 9),
            {along.x, along.y, along.z, across.x, across.y, across.z},
            columns.vector(lanes, 24),
            columns.vector(lanes, 27)};
  }
};

/// The particles' state at the start of the step, in whole slices.
namespace point_column {
enum : int {
  h = 0,
  state = 9,
  group = 12,  ///< or -1 for a vertex, and -2 for a removed particle or a spare row
  count
};
}

enum TrialPeak : int { trial_speed, trial_stress, trial_peak_count };  ///< the stress is over the density

inline constexpr int work_columns = 12;

template <class Executor>
struct PointRows {
  /// A velocity and its gradient for each particle, laid out as in ParticleView. The grid is sampled into
  /// them, the material turns them into a change of both, and that is spread onto the grid.
  SpanOf<Executor, float> work;
  Columns<SpanOf<Executor, float>, point_column::count> start;
  Tangents<Executor> tangents;

  PLIANT_INLINE std::size_t rows() const { return work.size() / work_columns; }

  template <class Lanes>
  PLIANT_INLINE Vec3<RealOf<Lanes>> vector(const Lanes& lanes, int first = 0) const {
    const std::size_t at = first * rows() + lanes.row;
    return {lanes.load(work, at), lanes.load(work, at + rows()), lanes.load(work, at + 2 * rows())};
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Mat3<T> gradient(const Lanes& lanes) const {
    return transpose(Mat3<T>{vector(lanes, 3), vector(lanes, 6), vector(lanes, 9)});
  }

  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, const Vec3<T>& value, int first = 0) const {
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) lanes.store(work, (first + axis) * rows() + lanes.row, value[axis]);
  }

  /// Stress changes the gradient alone.
  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, const Mat3<T>& change) const {
    const Mat3<T> by_rows = transpose(change);
    put(lanes, splat(T(0)));
    PLIANT_UNROLL
    for (int row = 0; row < 3; ++row) put(lanes, by_rows.column(row), 3 + 3 * row);
  }
};

struct TrialStep {
  float step, decay, cell_size;
};

template <class Executor>
struct LinearizePoints {
  static constexpr std::size_t slices_per_task = 8;

  PointRows<Executor> points;
  SpanOf<Executor, Group> groups;
  SpanOf<Executor, std::uint64_t> peaks;
  TrialStep trial;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const T own = points.start.number(lanes, point_column::group);
    lanes.raise(peaks, trial_speed, select(own > T(-2), length(points.vector(lanes)), T(0)));
    const Mat3<T> motion = T(trial.step) * points.gradient(lanes);
    points.put(lanes, diagonal(splat(T(0))));

    // Particles are sorted by group, so all but a few slices have one material.
    T stress(0);
    for (std::size_t group = 0; any(own >= T(float(group))); ++group) {
      const auto is_own = own == T(float(group));
      if (any(is_own)) stress = max(stress, add_group(lanes, groups[group].material, is_own, motion));
    }
    lanes.raise(peaks, trial_stress, stress);
  }

  template <class Lanes, class Mask, class T>
  PLIANT_INLINE T add_group(const Lanes& lanes, const Material& material, const Mask& is_own,
                            const Mat3<T>& motion) const {
    const Mat3<T> h = points.start.matrix(lanes, point_column::h);
    const Vec3<T> kept = points.start.vector(lanes, point_column::state);
    const PlasticState<T> state{kept.x, kept.y, kept.z};
    Linearized<T> result = material.elasticity == Elasticity::fluid
                               ? linearize_fluid(material, trial.step, h, motion, state)
                               : linearize_solid(material, trial.step, h, identity<T>() + h, motion, state,
                                                 least_particle_strain);

    const float scale = -4 * trial.step * trial.decay * material.inverse_density / square(trial.cell_size);
    const Mat3<T> change = T(scale) * result.stress, others = points.gradient(lanes);
    points.put(lanes, Mat3<T>{select(is_own, change.x, others.x), select(is_own, change.y, others.y),
                              select(is_own, change.z, others.z)});
    result.tangent.make_definite();
    const MaskedLanes<Lanes, Mask> own{lanes, is_own};
    points.tangents.put(own, result.tangent, T(scale * trial.step));
    points.tangents.columns.put(own, mean_shear_column,
                                T(-scale * trial.step / 4) * result.tangent.mean_shear());
    points.tangents.columns.put(own, mean_bulk_column,
                                T(-scale * trial.step / 4) * result.tangent.mean_bulk());
    return select(is_own, T(material.inverse_density) * result.largest_stress, T(0));
  }
};

template <class Executor>
struct MultiplyPoints {
  PointRows<Executor> points;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    points.put(lanes, points.tangents.get(lanes)(points.gradient(lanes)));
  }
};

template <class Executor>
struct ElementRows {
  MeshView<Executor> mesh;
  SpanOf<Executor, Vec4f> velocities;  ///< per vertex
  Tangents<Executor> tangents;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Mat3<T> edge_velocities(const Lanes& lanes) const {
    T unused(0);
    return mesh.along_edges(lanes, velocities, unused);
  }

  /// The columns are the loads on corners 1 to 3. Each corner also gets its mass times μ / ρ.
  template <class Lanes, class T>
  PLIANT_INLINE void put_loads(const Lanes& lanes, const Mat3<T>& loads, const T& shear = T(0)) const {
    lanes.store(mesh.corner_loads, lanes.row, Vec4<T>{-(loads.x + loads.y + loads.z), shear});
    PLIANT_UNROLL
    for (int edge = 0; edge < 3; ++edge)
      lanes.store(mesh.corner_loads, (edge + 1) * mesh.rows() + lanes.row,
                  Vec4<T>{loads.column(edge), shear});
  }
};

template <class Executor>
struct LinearizeElements {
  static constexpr std::size_t slices_per_task = 8;

  ElementRows<Executor> rows;
  SpanOf<Executor, std::uint64_t> peaks;
  TrialStep trial;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const MeshView<Executor>& mesh = rows.mesh;
    const Material material = mesh.body_at(lanes.row).material;
    T removed(0);
    Element<T> element = mesh.element(lanes, removed);
    // What is left of a failed element may be stretched beyond what a float can square.
    const T present = select(mesh.has_fate(lanes, Fate::intact), T(1), T(0));
    element.moved = present * element.moved;
    element.plastic = present * element.plastic;
    const float cells_per_speed = trial.step / trial.cell_size;
    Linearized<T> result = linearize_solid(material, trial.step, element.h(), element.reference(),
                                           (T(cells_per_speed) * present) * rows.edge_velocities(lanes),
                                           element.state, crushed_strain);

    const T scale =
        T(-material.inverse_density) * present * mesh.elements.number(lanes, element_column::working_volume);
    result.tangent.make_definite();
    rows.put_loads(lanes, scale * result.stress, T(-0.25) * scale * result.tangent.mean_shear());
    rows.tangents.put(lanes, result.tangent, T(cells_per_speed) * scale);
    lanes.raise(peaks, trial_stress, T(material.inverse_density) * present * result.largest_stress);
  }
};

template <class Executor>
struct MultiplyElements {
  ElementRows<Executor> rows;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    rows.put_loads(lanes, rows.tangents.get(lanes)(rows.edge_velocities(lanes)));
  }
};

}  // namespace pliant::mpm
