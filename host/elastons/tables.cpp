#include "solvers/elastons/tables.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <numeric>

#include "elastons/basis.hpp"
#include "elastons/quadrature.hpp"

namespace pliant::elastons {
namespace {

/// Rows are sorted by their number of nodes only this many at a time, which keeps neighbours near in memory.
constexpr std::size_t sorting_window = 256;

using RowNodes = std::vector<std::vector<std::uint32_t>>;

template <int Measures>
class StencilMaker {
 public:
  StencilMaker(const Topology& topology, const RowNodes& rows, Stencils& stencils)
      : topology_(topology), rows_(rows), stencils_(stencils) {
    stencils.starts.assign(1, 0);
    for (std::size_t first = 0; first < rows.size(); first += slice_rows) {
      std::size_t layers = 1;
      for (std::size_t row = first; row < min(first + slice_rows, rows.size()); ++row)
        layers = max(layers, rows[row].size());
      stencils.starts.push_back(std::uint32_t(stencils.starts.back() + layers));
    }
    stencils.firsts.resize(stencils.starts.back() * slice_rows);
    stencils.weights.resize(stencils.firsts.size() * topology.terms * Measures);
    for_real([&](std::size_t, std::uint32_t node, std::size_t at) {
      stencils.firsts[at] = node * topology.terms;
    });
  }

  void put(std::size_t row, std::size_t k, const Shares<Measures>& shares) const {
    const Shares<Measures> own = basis_of(topology_.nodes[rows_[row][k]]).lazyProduct(shares);
    for (int term = 0; term < topology_.terms; ++term) {
      for (int m = 0; m < Measures; ++m) weight(index(row, k), term, m) = float(own(term, m));
    }
  }

  void count_slots(std::vector<std::uint32_t>& counts) const {
    for_real([&](std::size_t, std::uint32_t node, std::size_t) { counts[node] += 1; });
  }

  /// `next` has each node's first free slot, and then the first spare one.
  void give_slots(std::vector<std::uint32_t>& next) const {
    stencils_.slots.assign(stencils_.firsts.size(), none);
    for_real([&](std::size_t, std::uint32_t node, std::size_t at) { stencils_.slots[at] = next[node]++; });
    for (std::uint32_t& slot : stencils_.slots)
      slot = (slot == none ? next.back()++ : slot) * topology_.terms;
  }

  void add_squares(const std::vector<float>& scales, float modulus, std::vector<float>& sums) const {
    for_real([&](std::size_t row, std::uint32_t node, std::size_t at) {
      for (int term = 0; term < topology_.terms; ++term) {
        float squares = 0;
        for (int m = 0; m < Measures; ++m) squares += square(weight(at, term, m));
        sums[node * topology_.terms + term] += modulus * scales[row] * squares;
      }
    });
  }

 private:
  std::size_t index(std::size_t row, std::size_t k) const {
    return (stencils_.starts[row / slice_rows] + k) * slice_rows + row % slice_rows;
  }

  float& weight(std::size_t at, int term, int measure) const {
    return stencils_.weights[((at / slice_rows * topology_.terms + term) * Measures + measure) * slice_rows +
                             at % slice_rows];
  }

  template <class Visit>
  void for_real(const Visit& visit) const {
    for (std::size_t row = 0; row < rows_.size(); ++row) {
      for (std::size_t k = 0; k < rows_[row].size(); ++k) visit(row, rows_[row][k], index(row, k));
    }
  }

  const Topology& topology_;
  const RowNodes& rows_;
  Stencils& stencils_;
};

std::vector<std::uint32_t> nodes_of(const Topology& topology, const Tie& tie) {
  std::vector<std::uint32_t> nodes{tie.second, tie.first};
  if (tie.elaston == none) return nodes;
  nodes.pop_back();
  nodes.insert(nodes.end(), topology.supports[tie.elaston].begin(), topology.supports[tie.elaston].end());
  return nodes;
}

void put_tie(const State& state, const Topology& topology, std::size_t row,
             const std::vector<std::uint32_t>& nodes, const StencilMaker<tie_measures>& maker) {
  const Tie& tie = topology.ties[row];
  std::vector<Weight> weights{{1, {}}};
  if (tie.elaston != none) find_weights(state, topology, tie.elaston, tie.place, weights);
  weights.insert(weights.begin(), {-1, {}});
  for (std::size_t n = 0; n < nodes.size(); ++n) {
    const Monomials at(state, topology.nodes[nodes[n]].sample, tie.place);
    Shares<tie_measures> shares;
    shares.col(0) = weights[n].value * at.values;
    for (int k = 0; k < 3; ++k) {
      const Vec3d& way = tie.axes.column(k);
      shares.col(1 + k) = weights[n].value * at.along(way) + dot(weights[n].gradient, way) * at.values;
    }
    maker.put(row, n, shares);
  }
}

Stencils point_stencils(const State& state, const Topology& topology) {
  RowNodes rows(state.rest.size());
  std::vector<std::vector<double>> values(rows.size());
  tbb::parallel_for(std::size_t(0), topology.elastons.size(), [&](std::size_t e) {
    std::vector<Weight> weights;
    for (const std::uint32_t p : topology.members[e]) {
      find_weights(state, topology, e, state.rest[p], weights);
      rows[p].reserve(weights.size());
      values[p].reserve(weights.size());
      for (std::size_t k = 0; k < weights.size(); ++k) {
        if (weights[k].value == 0) continue;
        rows[p].push_back(topology.supports[e][k]);
        values[p].push_back(weights[k].value);
      }
    }
  });
  Stencils stencils;
  const StencilMaker<point_measures> maker(topology, rows, stencils);
  tbb::parallel_for(std::size_t(0), rows.size(), [&](std::size_t p) {
    for (std::size_t k = 0; k < rows[p].size(); ++k)
      maker.put(p, k,
                values[p][k] * Monomials(state, topology.nodes[rows[p][k]].sample, state.rest[p]).values);
  });
  return stencils;
}

}  // namespace

Tables::Tables(const Body& body, const State& state, const Topology& topology)
    : points(point_stencils(state, topology)),
      row_of_elaston(topology.elastons.size()),
      volumes(whole_slices(topology.elastons.size())),
      tie_stiffnesses(whole_slices(topology.ties.size())),
      slot_starts(topology.nodes.size() + 1),
      stiffnesses(topology.nodes.size() * topology.terms) {
  for (std::size_t slice = 1; slice < points.starts.size(); ++slice)
    most_layers = max<std::size_t>(most_layers, points.starts[slice] - points.starts[slice - 1]);

  std::vector<std::uint32_t> order(topology.elastons.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(
      order, {}, [&](std::uint32_t e) { return std::pair(e / sorting_window, topology.supports[e].size()); });
  const double unit = body.material.density * body.point_volume;
  RowNodes elaston_rows, tie_rows;
  for (const std::uint32_t e : order) {
    row_of_elaston[e] = std::uint32_t(elaston_rows.size());
    volumes[elaston_rows.size()] = float(topology.elastons[e].volume / unit);
    elaston_rows.emplace_back(topology.supports[e].begin(), topology.supports[e].end());
  }
  for (const Tie& tie : topology.ties) {
    tie_stiffnesses[tie_rows.size()] = float(body.material.youngs_modulus * tie.stiffness / unit);
    tie_rows.push_back(nodes_of(topology, tie));
  }

  const StencilMaker<elaston_measures> elaston_maker(topology, elaston_rows, elastons);
  const StencilMaker<tie_measures> tie_maker(topology, tie_rows, ties);
  tbb::parallel_for(std::size_t(0), order.size(), [&](std::size_t row) {
    const auto shares = fit_gradients(body, state, topology, order[row]);
    for (std::size_t k = 0; k < shares.size(); ++k) elaston_maker.put(row, k, shares[k]);
  });
  for (std::size_t row = 0; row < tie_rows.size(); ++row)
    put_tie(state, topology, row, tie_rows[row], tie_maker);

  elaston_maker.count_slots(slot_starts);
  tie_maker.count_slots(slot_starts);
  std::exclusive_scan(slot_starts.begin(), slot_starts.end(), slot_starts.begin(), 0U);
  std::vector<std::uint32_t> next = slot_starts;
  elaston_maker.give_slots(next);
  tie_maker.give_slots(next);
  slot_count = next.back();

  // The mean over the directions in which a coefficient can point, so it holds however the body turns.
  const Material m = make_material(body.material);
  elaston_maker.add_squares(volumes, (m.lambda + 4 * m.mu) / 3, stiffnesses);
  tie_maker.add_squares(tie_stiffnesses, 1, stiffnesses);
}

}  // namespace pliant::elastons
