#include "elastons/quadrature.hpp"

#include "elastons/sampling.hpp"

namespace pliant::elastons {
namespace {

/// Half the differences across a point along its three axes: of a function, and of its derivative along each.
struct Differences {
  Shares<3> values = Shares<3>::Zero();
  std::array<Shares<3>, 3> slopes{values, values, values};
  bool is_reached = false;

  void add(int axis, double half, const Mat3d& cell, const Weight& weight, const Monomials& at) {
    is_reached = true;
    values.col(axis) += half * weight.value * at.values;
    for (int j = 0; j < 3; ++j) {
      slopes[axis].col(j) += half * dot(weight.gradient, cell.column(j)) * at.values +
                             at.along(half * weight.value * cell.column(j));
    }
  }

  /// A mixed derivative has been found twice. The difference along the longer axis is the one that matters.
  void merge_mixed(const Mat3d& cell) {
    for (int i = 0; i < 3; ++i) {
      const int j = (i + 1) % 3;
      const double own = dot(cell.column(i), cell.column(i)), other = dot(cell.column(j), cell.column(j));
      slopes[i].col(j) = (own * slopes[i].col(j) + other * slopes[j].col(i)) / (own + other);
      slopes[j].col(i) = slopes[i].col(j);
    }
  }
};

}  // namespace

std::vector<Shares<elaston_measures>> fit_gradients(const Body& body, const State& state,
                                                    const Topology& topology, std::size_t elaston) {
  const Elaston& whole = topology.elastons[elaston];
  const std::span<const std::uint32_t> nodes = topology.supports[elaston];
  const Mat3d to_local = inverse_axes(whole.axes);
  std::vector<Shares<elaston_measures>> all(nodes.size(), Shares<elaston_measures>::Zero());
  std::vector<Weight> weights;
  std::vector<Differences> across;
  for (const std::uint32_t p : topology.members[elaston]) {
    const Mat3d& cell = topology.cells[p];
    across.assign(nodes.size(), {});
    for (int face = 0; face < 6; ++face) {
      const double side = face < 3 ? 1 : -1;
      const Vec3d place = state.rest[p] + side * cell.column(face % 3);
      find_weights(state, topology, elaston, place, weights);
      for (std::size_t n = 0; n < nodes.size(); ++n) {
        if (weights[n].value > 0)
          across[n].add(face % 3, side / 2, cell, weights[n],
                        {state, topology.nodes[nodes[n]].sample, place});
      }
    }
    const Mat3d inverse = (body.volumes[p] / whole.volume) * inverse_axes(cell),
                levers = (1.0 / 3) * (to_local * cell);
    const Vec3d local = to_local * (state.rest[p] - whole.center);
    const Eigen::Map<const Eigen::Matrix3d> to_world(&inverse.x.x);
    for (std::size_t n = 0; n < nodes.size(); ++n) {
      if (!across[n].is_reached) continue;
      across[n].merge_mixed(cell);
      const auto& [values, slopes, is_reached] = across[n];
      all[n].leftCols<3>() += values.lazyProduct(to_world);
      for (int k = 0; k < 3; ++k) {
        const Shares<3> change = local[k] * values + levers(k, 0) * slopes[0] + levers(k, 1) * slopes[1] +
                                 levers(k, 2) * slopes[2];
        all[n].middleCols<3>(3 + 3 * k) += change.lazyProduct(to_world);
      }
    }
  }
  return all;
}

}  // namespace pliant::elastons
