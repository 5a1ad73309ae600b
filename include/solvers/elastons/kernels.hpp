#pragma once

// The kernels over rows of elastons, ties and points. A load is the derivative of an energy: minus a force.

#include "solvers/elastons/stencils.hpp"

namespace pliant::elastons {

/// An elaston's row begins with its `past`. The rest is written by `Strain`.
namespace column {
enum : int {
  elastic = past::size,
  rotation = elastic + 24,
  turned = rotation + 9,
  turning = turned + 36,
  tension = turning + 9,
  count = tension + 6
};
}  // namespace column

/// What kernels tell the host after each step: maxima as `peak_bits`, and then a flag.
namespace report {
enum : int { speed, flow, fresh_strain, losses, count };
}  // namespace report

template <class Executor>
struct ElastonView {
  StencilView<Executor, elaston_measures> stencils;
  Columns<SpanOf<Executor, float>, column::count> columns;
  SpanOf<Executor, float> volumes;
  SpanOf<Executor, Vec4f> loads;
  Material material;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Moments<T> gradients(const Lanes& lanes, const SpanOf<Executor, Vec4f>& field,
                                     const SpanOf<Executor, Vec4f>& fine) const {
    Vec3<T> measured[elaston_measures];
    stencils.gather(lanes, field, fine, measured);
    Moments<T> result;
    PLIANT_UNROLL
    for (int m = 0; m < elaston_measures; ++m) result.of[m / 3].column(m % 3) = measured[m];
    return result;
  }

  template <class Lanes, class T>
  PLIANT_INLINE void load(const Lanes& lanes, const Moments<T>& stress) const {
    Vec3<T> given[elaston_measures];
    PLIANT_UNROLL
    for (int m = 0; m < elaston_measures; ++m) given[m] = stress.of[m / 3].column(m % 3);
    stencils.scatter(lanes, given, loads);
  }

  template <class Lanes, class T>
  PLIANT_INLINE void put_strains(const Lanes& lanes, int first, const Moments<T>& strains) const {
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) {
      const Mat3<T>& a = strains.of[k];
      columns.put(lanes, first + 6 * k, Sym3<T>{a.x.x, a.y.y, a.z.z, a.y.x, a.z.x, a.z.y});
    }
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Moments<T> strains(const Lanes& lanes, int first) const {
    Moments<T> result;
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) result.of[k] = columns.symmetric(lanes, first + 6 * k);
    return result;
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Corotation<T> corotation(const Lanes& lanes) const {
    Corotation<T> result;
    result.rotation = columns.matrix(lanes, column::rotation);
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) result.turned.of[k] = columns.matrix(lanes, column::turned + 9 * k);
    result.turning = columns.matrix(lanes, column::turning);
    return result;
  }
};

/// Finds the total strains from the displacements, and leaves them in place of the elastic ones.
template <class Executor>
struct Strain {
  static constexpr std::size_t slices_per_task = 4;
  ElastonView<Executor> view;
  SpanOf<Executor, Vec4f> displacements, fine;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Moments<T> strain;
    const Corotation<T> frame = corotate(view.gradients(lanes, displacements, fine), strain);
    view.put_strains(lanes, column::elastic, strain);
    view.columns.put(lanes, column::rotation, frame.rotation);
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k) view.columns.put(lanes, column::turned + 9 * k, frame.turned.of[k]);
    view.columns.put(lanes, column::turning, frame.turning);
  }
};

template <class Executor>
struct Yield {
  ElastonView<Executor> view;
  SpanOf<Executor, std::uint64_t> peaks;
  float step;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Moments<T> plastic = view.strains(lanes, past::plastic);
    const T before = view.columns.number(lanes, past::strain);
    const T shrinkage = T(1 / resampling_strain) * view.columns.number(lanes, past::swelling);
    const T flow =
        yield_elaston(view.material, step, view.strains(lanes, column::elastic), before, shrinkage, plastic);
    const T fresh = view.columns.number(lanes, past::fresh_strain) + flow;
    view.put_strains(lanes, past::plastic, plastic);
    view.columns.put(lanes, past::strain, before + flow);
    view.columns.put(lanes, past::fresh_strain, fresh);
    lanes.raise(peaks, report::flow, flow);
    lanes.raise(peaks, report::fresh_strain, fresh);
  }
};

/// Takes the plastic strains off the total ones, and writes the loads.
template <class Executor>
struct Stress {
  static constexpr std::size_t slices_per_task = 4;
  ElastonView<Executor> view;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Moments<T> strain = view.strains(lanes, column::elastic);
    PLIANT_UNROLL
    for (int k = 0; k < 4; ++k)
      strain.of[k] = strain.of[k] - view.columns.symmetric(lanes, past::plastic + 6 * k);
    view.put_strains(lanes, column::elastic, strain);
    const Moments<T> stress = elaston_stress(view.material, lanes.load(view.volumes, lanes.row), strain);
    view.columns.put(lanes, column::tension, tension_of(stress.of[0]));
    view.load(lanes, view.corotation(lanes).pull_back(stress));
  }
};

/// The loads of a change of the displacements, to first order. Of the terms that the stress itself adds, only
/// that of tension is kept, so the matrix is never indefinite.
template <class Executor>
struct Stiffen {
  static constexpr std::size_t slices_per_task = 4;
  ElastonView<Executor> view;
  SpanOf<Executor, Vec4f> change;
  float foresight;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Moments<T> gradient = view.gradients(lanes, change, {});
    const Corotation<T> frame = view.corotation(lanes);
    Moments<T> stress = frame.pull_back(elaston_stress(view.material, lanes.load(view.volumes, lanes.row),
                                                       frame.strain_change(gradient, foresight)));
    stress.of[0] = stress.of[0] + gradient.of[0] * view.columns.symmetric(lanes, column::tension);
    view.load(lanes, stress);
  }
};

/// Ties are linear, so this serves for the displacements and for their changes.
template <class Executor>
struct PullTies {
  static constexpr std::size_t slices_per_task = 16;
  StencilView<Executor, tie_measures> stencils;
  SpanOf<Executor, float> stiffnesses;
  SpanOf<Executor, Vec4f> field, fine, loads;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Vec3<T> gaps[tie_measures];
    stencils.gather(lanes, field, fine, gaps);
    PLIANT_UNROLL
    for (int m = 0; m < tie_measures; ++m) gaps[m] = lanes.load(stiffnesses, lanes.row) * gaps[m];
    stencils.scatter(lanes, gaps, loads);
  }
};

template <class Executor>
struct Interpolate {
  StencilView<Executor, point_measures> stencils;
  SpanOf<Executor, Vec4f> field, values;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Vec3<T> value[point_measures];
    const Vec3<T> origin = stencils.gather(lanes, field, {}, value);
    lanes.store(values, lanes.row, Vec4<T>{origin + value[0], T(0)});
  }
};

}  // namespace pliant::elastons
