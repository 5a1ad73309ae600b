#pragma once

// The best fit of rest space into three dimensions (Ward 2012, section 3.6). With S a link's mean misfit, the
// particles' shifts δ in embedded space minimise
//
//   Σ over links of w |δⱼ - δᵢ - S e|² + Σ over particles of inertia × (Σ w) |δ - kept_shift × the last δ|².
//
// The second term takes the place of pinning one particle in each piece. What it holds back stays in the
// plastic offsets, and is taken up in the next steps.

#include "solvers/conjugate_gradients.hpp"
#include "solvers/embedding/layout.hpp"

namespace pliant::embedding {

template <class Executor>
struct EmbeddingProduct {
  LinkView<Executor> links;
  Columns<SpanOf<Executor, float>, column::count> columns;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE T diagonal(const Lanes& lanes) const {
    const T weight = columns.number(lanes, column::link_weight);
    return weight + T(embedding_inertia) * (weight + T(least_link_weight));
  }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Vec3<T> operator()(const Lanes& lanes, const SpanOf<Executor, Vec4f>& shifts) const {
    Vec3<T> others = splat(T(0));
    links.for_each(lanes.row, [&](std::size_t at) {
      others = others + lanes.load(links.weight, at) * lanes.gather(shifts, links.other, at).xyz;
    });
    return diagonal(lanes) * lanes.load(shifts, lanes.row).xyz - others;
  }
};

/// Also finds the shift by which what the affine fits miss flows along with them. Otherwise the hourglass
/// force would remember the first shape for ever.
template <class Executor>
struct PoseEmbedding {
  View<Executor> view;
  cg::View<Executor> system;
  SpanOf<Executor, Vec4f> local_shifts;
  float eagerness;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const Vec4<T> place = lanes.load(view.place, lanes.row), rest = lanes.load(view.rest, lanes.row);
    const auto own = view.fit.load(lanes);
    const Vec3<T> own_across = lanes.load(view.misfit_across, lanes.row).xyz;
    Vec3<T> misfit = splat(T(0)), missed = splat(T(0));
    view.links.for_each(lanes.row, [&](std::size_t at) {
      const T weight = lanes.load(view.links.weight, at);
      const Vec3<T> x = fixed_offset(lanes, place, lanes.gather(view.place, view.links.other, at));
      const Vec3<T> e =
          (T(0.5) * weight) * fixed_offset(lanes, rest, lanes.gather(view.rest, view.links.other, at));
      const auto other = view.fit.gather(lanes, view.links.other, at);
      const Vec3<T> along = own.spare + other.spare,
                    across = own_across + lanes.gather(view.misfit_across, view.links.other, at).xyz;
      misfit = misfit + full(Sym3<T>{along.x, along.y, along.z, across.x, across.y, across.z}) * e;
      missed = missed + weight * x - (own.matrix + other.matrix) * e;
    });
    const T total = view.columns.number(lanes, column::link_weight) + T(least_link_weight);
    system.pose(lanes,
                T(kept_shift * embedding_inertia) * total * system.result(lanes) -
                    T(eagerness / fixed_per_size) * misfit,
                EmbeddingProduct<Executor>{view.links, view.columns}.diagonal(lanes));

    // Along a strand the fits roll freely about its axis, so they would kink it every way.
    const T trusted = clamp(T(3) - T(2) * sum(view.columns.vector(lanes, column::thinness)), T(0), T(1));
    const T share = trusted * view.columns.number(lanes, column::flow_share) / total;
    const Vec3<T> shift =
        (T(-1 / fixed_per_size) * share) * (damped_inverse(own.matrix, least_stretch) * missed);
    lanes.store(local_shifts, lanes.row, Vec4<T>{shift, T(0)});
    view.columns.put(lanes, column::flow_share, T(0));
  }
};

template <class Executor>
void shift_embedded_space(Executor& executor, const View<Executor>& view, const cg::View<Executor>& system,
                          SpanOf<Executor, Vec4f> local_shifts) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    const Vec3d embedded =
        view.embedded[row] + cast<double>(system.result(OneLane{row}) + local_shifts[row].xyz);
    view.embedded.store(row, embedded);
    view.rest.store(row, {to_fixed(embedded), view.rest[row].w});
  });
}

}  // namespace pliant::embedding
