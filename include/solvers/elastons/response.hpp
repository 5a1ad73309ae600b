#pragma once

// What impulses on material points do to a body of elastons. They go to the nodes by the points' basis
// functions, and the nodes' mass matrix is diagonal.

#include "solvers/contact/incidence.hpp"
#include "solvers/elastons/nodes.hpp"

namespace pliant::elastons {

template <class Executor>
class Response {
  using Stencil = StencilView<Executor, point_measures>;

 public:
  /// Sorts the touched points by node. No point has more than `layers` of them.
  void open(Executor& executor, const Stencil& stencils, const NodeView<Executor>& nodes, std::size_t layers,
            const contact::Touched<Executor>& touched) {
    layers_ = layers;
    const auto targets = incidence_.targets(layers * touched.size());
    const std::size_t nowhere = nodes.count();
    executor.for_each(targets.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      const std::size_t point = touched[k / layers], layer = stencils.starts[point / slice_rows] + k % layers;
      const bool is_real = layer < stencils.starts[point / slice_rows + 1] &&
                           stencils.weights[stencils.weight_index(layer, 0, 0, point % slice_rows)] != 0;
      targets.store(k, is_real ? stencils.firsts[layer * slice_rows + point % slice_rows] : nowhere);
    });
    changes_.reset(nodes.terms * incidence_.sort(executor, int(std::bit_width(nowhere))));
    runs_ = incidence_.runs_of_terms(executor);
  }

  /// Loads spread as impulses do, but by the size of each weight, which bounds the mobility (Gershgorin).
  void respond(Executor& executor, const Stencil& stencils, const NodeView<Executor>& nodes, float mass_unit,
               const contact::PointView<Executor>& points, const contact::Touched<Executor>& touched) {
    const auto sorted = incidence_.view();
    const auto changes = changes_.span();
    const auto runs = runs_;
    const auto layers = std::uint32_t(layers_);
    executor.for_each(changes.size() / nodes.terms, [=] PLIANT_LAMBDA(std::size_t run) {
      const std::size_t first = sorted.target(run);
      const bool moves = first < nodes.count() && nodes.traits[first / nodes.terms].holder < 0;
      Vec4f totals[most_terms]{};
      if (moves) {
        sorted.for_terms(run, [&](std::uint32_t k) {
          const std::size_t point = touched[k / layers],
                            layer = stencils.starts[point / slice_rows] + k % layers;
          const Vec4f impulse = touched.impulses[k / layers];
          PLIANT_UNROLL
          for (std::uint32_t term = 0; term < most_terms; ++term) {
            if (term >= nodes.terms) break;
            const float weight = stencils.weights[stencils.weight_index(layer, term, 0, point % slice_rows)];
            totals[term] = {totals[term].xyz + weight * impulse.xyz,
                            totals[term].w + abs(weight) * impulse.w};
          }
        });
      }
      const float inverse = moves ? 1 / nodes.traits[first / nodes.terms].mass : 0;
      PLIANT_UNROLL
      for (std::uint32_t term = 0; term < most_terms; ++term) {
        if (term >= nodes.terms) break;
        changes.store(run * nodes.terms + term,
                      {(1 / mass_unit) * (inverse * totals[term].xyz), inverse * totals[term].w / mass_unit});
      }
    });
    executor.for_each(touched.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      if (touched.impulses[t].w == 0) return;
      const std::size_t point = touched[t], begin = stencils.starts[point / slice_rows];
      Vec4f total{points.free[point].xyz, 0};
      for (std::size_t layer = begin; layer < stencils.starts[point / slice_rows + 1]; ++layer) {
        const std::size_t first = runs[t * layers + layer - begin] * nodes.terms;
        for (std::uint32_t term = 0; term < nodes.terms; ++term) {
          const float weight = stencils.weights[stencils.weight_index(layer, term, 0, point % slice_rows)];
          if (term == 0 && weight == 0) break;
          const Vec4f change = changes[first + term];
          total = {total.xyz + weight * change.xyz, total.w + abs(weight) * change.w};
        }
      }
      points.trial.store(point, total);
    });
  }

  /// Gives the nodes what the last impulses came to.
  void apply(Executor& executor, const NodeView<Executor>& nodes) {
    const auto sorted = incidence_.view();
    const auto changes = changes_.span();
    executor.for_each(changes.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      if (const std::size_t row = sorted.target(k / nodes.terms) + k % nodes.terms; row < nodes.count())
        nodes.velocities.store(row, {nodes.velocities[row].xyz + changes[k].xyz, 0});
    });
  }

 private:
  contact::Incidence<Executor> incidence_;
  std::size_t layers_ = 0;
  SpanOf<Executor, std::uint32_t> runs_;
  BufferOf<Executor, Vec4f> changes_;  ///< of each coefficient's velocity; and its load over its mass
};

}  // namespace pliant::elastons
