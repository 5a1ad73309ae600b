#pragma once

// The weights of links, and the plastic offsets that go with them (Ward 2012, sections 3.6 to 3.8).

#include "solvers/embedding/elasticity.hpp"

namespace pliant::embedding {

/// Poly6 of a squared distance over the squared radius.
template <class T>
PLIANT_INLINE T poly6(const T& share) {
  return square(T(1) - share) * (T(1) - share);
}

/// The kernel is lowered to reach zero at the 32nd neighbour, so it does not matter which of two as far that
/// is.
PLIANT_INLINE Vec4f make_kernel(float squared_radius, float squared_cutoff) {
  return {{1 / squared_radius, poly6(squared_cutoff / squared_radius), sqrt(squared_radius) / support_radius},
          0};
}

/// Sets the weight to which each link will fade: the mean of its two ends' kernels.
template <class Executor>
struct AimLinks {
  View<Executor> view;
  SpanOf<Executor, Vec4f> kernels;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> place = lanes.load(view.place, lanes.row), rest = lanes.load(view.rest, lanes.row);
    const Vec3<T> own = lanes.load(kernels, lanes.row).xyz;
    const Mat3<T> fit = view.fit.load(lanes).matrix;
    const T unit(1 / fixed_per_size);
    const bool tears = flows(view.body(lanes.row).material);
    view.links.for_each(lanes.row, [&](std::size_t at) {
      const Vec3<T> x = unit * fixed_offset(lanes, place, lanes.gather(view.place, view.links.other, at));
      const Vec3<T> e = unit * fixed_offset(lanes, rest, lanes.gather(view.rest, view.links.other, at));
      const Vec3<T> other = lanes.gather(kernels, view.links.other, at).xyz;
      const T squared = dot(e, e);
      const T weight =
          max(poly6(squared * own.x) - own.y, T(0)) + max(poly6(squared * other.x) - other.y, T(0));
      const T mismatch =
          length(x - T(0.5) * ((fit + view.fit.gather(lanes, view.links.other, at).matrix) * e));
      const T allowed = T(tearing_mismatch) * (length(x) + sqrt(squared) + T(0.5) * (own.z + other.z));
      const T held = tears ? clamp(T(2) - mismatch / allowed, T(0), T(1)) : T(1);
      // A link marked as padding has a target below zero.
      lanes.store(view.links.target, at,
                  select(lanes.load(view.links.target, at) < T(0), T(0), T(0.5) * held * weight));
    });
  }
};

/// Nothing pulls on the faces of a sheet or a strand. So the offset's row along a thin axis is set square to
/// the others, and to the length at which it is not stretched. Otherwise thin parts could not be drawn out,
/// and would be pushed sideways by shear that no link measures.
template <class T>
PLIANT_INLINE Mat3<T> relaxed_across(const Mat3<T>& offset, const Mat3<T>& axes, const Vec3<T>& thin) {
  // The projection on the thick rows, in a form that does not depend on the choice of axes among them.
  const Mat3<T> across = full(from_principal(axes, thin)), along = identity<T>() - across;
  const Mat3<T> products = offset * transpose(offset),
                coupling = across * (across * products - products * across) * along;
  const Mat3<T> upright = offset - coupling *
                                       damped_inverse(along * products * along + across, least_determinant) *
                                       along * offset;
  const Mat3<T> rows = transpose(upright) * axes;
  const auto slack = [&](int k) {
    const T stretch = max(length(rows.column(k)), T(least_stretch));
    return thin[k] * (T(1) - clamp(stretch, T(least_thin_stretch), T(1)) / stretch);
  };
  return upright - scaled_columns(axes, Vec3<T>{slack(0), slack(1), slack(2)}) * transpose(rows);
}

/// Fades the links, cuts those of removed particles, and fits the particle to them again.
template <class Executor>
struct Refit {
  View<Executor> view;
  float fade;
  bool carry_offsets;  ///< false if the offsets already go with these links

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> place = lanes.load(view.place, lanes.row), rest = lanes.load(view.rest, lanes.row);
    Mat3<T> mixed = diagonal(splat(T(0)));
    Vec3<T> along = splat(T(0)), across = splat(T(0));
    T total(0);
    view.links.for_each(lanes.row, [&](std::size_t at) {
      const Vec4<T> other = lanes.gather(view.rest, view.links.other, at);
      T weight = lanes.load(view.links.weight, at);
      if (fade > 0) weight += T(fade) * (lanes.load(view.links.target, at) - weight);
      weight = select(min(rest.w, other.w) > T(0), weight, T(0));
      lanes.store(view.links.weight, at, weight);
      const Vec3<T> e = fixed_offset(lanes, rest, other), weighted = weight * e;
      mixed = mixed +
              outer(fixed_offset(lanes, place, lanes.gather(view.place, view.links.other, at)) - e, weighted);
      along = along + times(weighted, e);
      across = across + Vec3<T>{weighted.x * e.y, weighted.x * e.z, weighted.y * e.z};
      total += weight;
    });
    const T unit(1 / squared_fixed_per_size);
    along = unit * along;
    across = unit * across;
    const SymmetricEigen<T> moment =
        symmetric_eigen(Sym3<T>{along.x, along.y, along.z, across.x, across.y, across.z});
    const T least = max(T(thin_share) * largest(moment.values),
                        T(least_moment) * view.columns.number(lanes, column::squared_radius));
    const Vec3<T> topped = max(moment.values, splat(least));
    const Vec3<T> inverse{T(1) / topped.x, T(1) / topped.y, T(1) / topped.z},
        thin = times(topped - moment.values, inverse);
    const Sym3<T> inverse_moment = from_principal(moment.axes, inverse),
                  thinness = from_principal(moment.axes, thin);
    view.columns.put(lanes, column::inverse_moment, inverse_moment);
    view.columns.put(lanes, column::thinness, thinness);
    view.columns.put(lanes, column::moment_share, rest.w / sum(topped));
    view.columns.put(lanes, column::link_weight, total);

    const Mat3<T> fit = identity<T>() + complete_fit(unit * mixed, full(inverse_moment), full(thinness));
    if (carry_offsets) carry(lanes, fit, moment.axes, thin);
    view.fit.store(lanes, fit, splat(T(0)));
  }

  /// The new offset leaves the elastic deformation as it was. Ward's least-squares offset (equation 3.28)
  /// does so only where embedded space has moved affinely, and what it misses each step adds up to lost
  /// volume.
  template <class Lanes, class T>
  PLIANT_INLINE void carry(const Lanes& lanes, const Mat3<T>& fit, const Mat3<T>& axes,
                           const Vec3<T>& thin) const {
    Mat3<T> offset = view.columns.matrix(lanes, column::offset);
    offset = offset + damped_inverse(fit, least_determinant) * ((view.fit.load(lanes).matrix - fit) * offset);
    view.columns.put(lanes, column::offset,
                     any(largest(thin) > T(0)) ? relaxed_across(offset, axes, thin) : offset);
  }
};

}  // namespace pliant::embedding
