#pragma once

// From positions to forces: the deformation gradient, plastic flow and stress (Ward 2012, sections 3.3
// and 3.5).
//
// With x and e a link's vectors in the world and in embedded space, and Q the plastic offset, the fit is
// F = Σ w x eᵀ A⁻¹, and the elastic deformation gradient F Q. A particle of volume V holds the energy
//
//   V ψ(F Q) + α/2 Σ w |x - F e|²,
//
// and forces are its gradient. The second term is not Ward's. Without it, the many motions that no fit sees
// cost nothing.

#include "physics/material_point.hpp"
#include "physics/svd.hpp"
#include "solvers/embedding/layout.hpp"

namespace pliant::embedding {

/// The fit less I, from Σ w (x - e) eᵀ, which keeps the digits of a stiff body's small strains. In thin
/// directions, where links say too little, it takes the nearest rotation. Ward takes the last step's fit
/// (equation 3.14), which does not turn with a sheet and so strains it.
template <class T>
PLIANT_INLINE Mat3<T> complete_fit(const Mat3<T>& moment, const Mat3<T>& inverse_moment,
                                   const Mat3<T>& thinness) {
  const Mat3<T> change = moment * inverse_moment;
  if (!any(trace(thinness) > T(0))) return change;
  const Mat3<T> whole = moment + (identity<T>() - thinness) * damped_inverse(inverse_moment, 0);
  return change + (polar(whole).rotation - identity<T>()) * thinness;
}

PLIANT_INLINE bool flows(const Material& m) { return m.plasticity != Plasticity::none || m.can_fail(); }

/// The singular value decomposition of an elastic deformation gradient, as far as it counts.
template <class T>
struct ElasticPart {
  Mat3<T> u, v;
  Vec3<T> strain, inverse_stretch;
};

/// Of I + h. The eigenvectors of F Fᵀ keep more digits of a small strain, and cost less, but only a whole SVD
/// copes with a flat or an inverted F. See `least_stretch`.
template <class T>
PLIANT_INLINE ElasticPart<T> elastic_part(const Material& m, const Mat3<T>& h) {
  const Mat3<T> f = identity<T>() + h;
  const SymmetricEigen<T> left = principal_strains(h);
  const Vec3<T> inverse = splat(T(1)) + each_expm1(-left.values);
  ElasticPart<T> part{left.axes, scaled_columns(transpose(f) * left.axes, inverse), left.values, inverse};
  const auto crushed = largest(inverse) > T(3) || determinant(f) < T(0);
  if (!any(crushed)) return part;

  const Svd<T> whole = svd(f);
  const Vec3<T> stretch = flows(m) ? select(whole.sigma.z < T(least_stretch), splat(T(1)), whole.sigma)
                                   : max(whole.sigma, splat(T(least_stretch)));
  PLIANT_UNROLL
  for (int k = 0; k < 3; ++k) {
    part.u.column(k) = select(crushed, whole.u.column(k), part.u.column(k));
    part.v.column(k) = select(crushed, whole.v.column(k), part.v.column(k));
    part.strain[k] = select(crushed, log1p(stretch[k] - T(1)), part.strain[k]);
    part.inverse_stretch[k] = select(crushed, T(1) / stretch[k], inverse[k]);
  }
  return part;
}

/// α.
template <class Executor, class Lanes, class T>
PLIANT_INLINE T hourglass_modulus(const View<Executor>& view, const Lanes& lanes, const Material& m,
                                  const PlasticState<T>& state) {
  const T thin = min(sum(view.columns.vector(lanes, column::thinness)), T(1));
  return T(3 * hourglass_stiffness * m.mu) * (T(1) - T(thin_hourglass_loss) * thin) * stiffening(m, state) *
         view.columns.number(lanes, column::moment_share);
}

template <class T>
PLIANT_INLINE T finite_peak(const T& value) {
  return select(value < T(float(unlimited)), value, T(float(unlimited)));
}

template <class Executor>
struct Deform {
  View<Executor> view;
  float step;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> place = lanes.load(view.place, lanes.row), rest = lanes.load(view.rest, lanes.row);
    Mat3<T> moment = diagonal(splat(T(0)));
    view.links.for_each(lanes.row, [&](std::size_t at) {
      const Vec3<T> x = fixed_offset(lanes, place, lanes.gather(view.place, view.links.other, at));
      const Vec3<T> e = fixed_offset(lanes, rest, lanes.gather(view.rest, view.links.other, at));
      moment = moment + outer(lanes.load(view.links.weight, at) * (x - e), e);
    });
    const Mat3<T> inverse_moment = view.columns.symmetric(lanes, column::inverse_moment);
    const Mat3<T> change = complete_fit(T(1 / squared_fixed_per_size) * moment, inverse_moment,
                                        view.columns.symmetric(lanes, column::thinness));
    const Mat3<T> fit = identity<T>() + change;

    const Material m = view.body(lanes.row).material;
    Mat3<T> offset = view.columns.matrix(lanes, column::offset);
    const ElasticPart<T> elastic = elastic_part(m, change * offset + (offset - identity<T>()));
    const Mat3<T> axes = offset * elastic.v;
    Vec3<T> strain = elastic.strain;
    PlasticState<T> state = view.plastic_state(lanes);

    if (flows(m)) {
      const Vec3<T> trial = strain;
      return_map(m, step, strain, state);
      offset = offset + scaled_columns(axes, each_expm1(strain - trial)) * transpose(elastic.v);
      view.columns.put(lanes, column::offset, offset);
      view.columns.put(lanes, column::plastic_strain, Vec3<T>{state.strain, state.volume, state.damage});
      const T flow = select(rest.w > T(0), length(strain - trial), T(0));
      const T share = flow / max(max(length(deviator(trial)), flow), T(least_shear));
      const T before = view.columns.number(lanes, column::flow_share);
      view.columns.put(lanes, column::flow_share, before + share * (T(1) - before));
      lanes.raise(view.report, report::flow_share, share);
      lanes.raise(view.report, report::flow, finite_peak(flow));
    }

    store_fit(lanes, fit, offset);

    // Flow shortens the offset and the stretch alike, so their ratio is that of the trial state.
    const Mat3<T> reach = scaled_columns(axes, elastic.inverse_stretch);
    const Mat3<T> gradient = inverse_moment * reach;
    const PrincipalResponse<T> response = Elasticities::respond(m, strain);
    const T amount = rest.w * stiffening(m, state);
    const T hourglass = select(rest.w > T(0), hourglass_modulus(view, lanes, m, state), T(0));
    const T stiffness = amount * (response.modulus + largest(abs(response.stress))) *
                        sqrt(T(1.0 / 3) * squared_norm(transpose(reach) * gradient));
    view.pull.store(
        lanes, scaled_columns(elastic.u, amount * response.stress) * transpose(gradient) - hourglass * change,
        Vec3<T>{hourglass, stiffness + hourglass, T(0)});
  }

  /// The misfit is 2 (I + Q Qᵀ)⁻¹ - I. That is Ward's P - I to first order, but bounded, and free of P's
  /// rotation, so that parts of the body can turn against each other in embedded space.
  template <class Lanes, class T>
  PLIANT_INLINE void store_fit(const Lanes& lanes, const Mat3<T>& fit, const Mat3<T>& offset) const {
    const Mat3<T> misfit =
        T(2) * damped_inverse(identity<T>() + offset * transpose(offset), 0) - identity<T>();
    view.fit.store(lanes, fit, Vec3<T>{misfit.x.x, misfit.y.y, misfit.z.z});
    lanes.store(view.misfit_across, lanes.row, Vec4<T>{{misfit.x.y, misfit.x.z, misfit.y.z}, T(0)});
  }
};

/// Both ends of a link work out the same force, so momentum is kept without atomics.
template <class Executor>
struct SumForces {
  View<Executor> view;
  float cell_size;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> place = lanes.load(view.place, lanes.row), rest = lanes.load(view.rest, lanes.row);
    const auto own = view.pull.load(lanes);
    Vec3<T> force = splat(T(0));
    T stiffness(0);
    view.links.for_each(lanes.row, [&](std::size_t at) {
      const T weight = lanes.load(view.links.weight, at);
      const Vec3<T> x = fixed_offset(lanes, place, lanes.gather(view.place, view.links.other, at));
      const Vec3<T> e = fixed_offset(lanes, rest, lanes.gather(view.rest, view.links.other, at));
      const auto other = view.pull.gather(lanes, view.links.other, at);
      force = force + weight * ((own.matrix + other.matrix) * e + (own.spare.x + other.spare.x) * (x - e));
      stiffness += weight * (own.spare.y + other.spare.y);
    });
    const BodyConstants& body = view.body(lanes.row);
    const auto present = rest.w > T(0);
    const T per_mass = select(present, T(body.material.inverse_density) / max(rest.w, T(1e-20)), T(0));
    const auto per_size = float(body.sizes_per_metre);
    const Vec3<T> acceleration = (per_mass * T(per_size / fixed_per_size)) * force;
    lanes.store(view.acceleration, lanes.row, Vec4<T>{acceleration, T(0)});

    // Two particles may meet at twice the speed of one. Times zero, the acceleration passes on only a NaN.
    const Vec3<T> velocity = lanes.load(view.velocity, lanes.row).xyz;
    const T signal = T(cell_size * per_size / step_times_frequency) * sqrt(stiffness * per_mass) +
                     T(2) * length(velocity) + T(0) * sum(acceleration);
    lanes.raise(view.report, report::signal(view.body_index(lanes.row)), finite_peak(signal));
    const T nothing(-float(unlimited));
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      lanes.raise(view.report, report::highest_velocity + axis, select(present, velocity[axis], nothing));
      lanes.raise(view.report, report::lowest_velocity + axis, select(present, -velocity[axis], nothing));
    }
  }
};

}  // namespace pliant::embedding
