#include "reference/elaston_field.hpp"

#include <Eigen/LU>
#include <functional>
#include <stdexcept>

#include "reference/obstacles.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::RowVectorXd;
using Eigen::Vector3d;
using Functions = std::function<RowVectorXd(const Vector3d&)>;

Matrix3d matrix_from(const Mat3d& m) {
  return (Matrix3d() << to_eigen(m.x), to_eigen(m.y), to_eigen(m.z)).finished();
}

class BasisFunctions {
 public:
  BasisFunctions(const Body& body, const elastons::State& state, const elastons::Topology& topology)
      : state_(state), topology_(topology), nudge_(1e-3 * body.matter->resolution.point_spacing) {}

  RowVectorXd polynomials(std::uint32_t node, const Vector3d& place) const {
    const Vector3d x = offset(node, place);
    Eigen::Matrix<double, 1, elastons::most_terms> monomials;
    monomials << 1, x.transpose(), x.cwiseAbs2().transpose(), x[0] * x[1], x[0] * x[2], x[1] * x[2];
    const Eigen::Map<const Eigen::MatrixXd> transposed(topology_.nodes[node].basis.data(),
                                                       elastons::most_terms, topology_.terms);
    return monomials * transposed;
  }

  /// Those of all the nodes, each times its share of the weight.
  Functions blend(std::span<const std::uint32_t> nodes) const {
    return [this, nodes](const Vector3d& place) {
      RowVectorXd all(nodes.size() * topology_.terms);
      double total = 0;
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        const double weight = std::pow(std::max(1 - offset(nodes[k], place).squaredNorm(), 0.0), 3);
        all.segment(Eigen::Index(k) * topology_.terms, topology_.terms) =
            weight * polynomials(nodes[k], place);
        total += weight;
      }
      return RowVectorXd(all / total);
    };
  }

  Functions derivative(const Functions& of, const Vector3d& way) const {
    return [of, step = Vector3d(nudge_ * way.normalized()), scale = way.norm() / (2 * nudge_)](
               const Vector3d& x) { return RowVectorXd(scale * (of(x + step) - of(x - step))); };
  }

  Measures measures(std::span<const std::uint32_t> nodes, int count) const {
    Measures result;
    for (const std::uint32_t node : nodes) {
      for (int term = 0; term < topology_.terms; ++term)
        result.coefficients.push_back(int(node) * topology_.terms + term);
    }
    result.weights.setZero(count, Eigen::Index(result.coefficients.size()));
    return result;
  }

 private:
  Vector3d offset(std::uint32_t node, const Vector3d& place) const {
    const std::uint32_t sample = topology_.nodes[node].sample;
    return (place - to_eigen(state_.centers[sample])) / state_.radii[sample];
  }

  const elastons::State& state_;
  const elastons::Topology& topology_;
  double nudge_;
};

/// The means of the gradient, and of the gradient times each local coordinate.
Measures fit_elaston(const Body& body, const elastons::State& state, const elastons::Topology& topology,
                     const BasisFunctions& basis, std::size_t e) {
  const elastons::Elaston& elaston = topology.elastons[e];
  const Matrix3d inverse = matrix_from(elaston.axes).inverse();
  Measures fit = basis.measures(topology.supports[e], 12);
  for (const std::uint32_t p : topology.members[e]) {
    const Matrix3d cell = matrix_from(topology.cells[p]);
    const Vector3d place = to_eigen(state.rest[p]), local = inverse * (place - to_eigen(elaston.center));
    const Functions functions = basis.blend(topology.supports[e]);
    const auto across = [&](const Functions& f, int axis) {
      return RowVectorXd((f(place + cell.col(axis)) - f(place - cell.col(axis))) / 2);
    };
    const Eigen::RowVector3d sizes = cell.colwise().squaredNorm();
    for (int i = 0; i < 3; ++i) {
      const Vector3d share = body.volumes[p] / elaston.volume * cell.inverse().row(i).transpose();
      const auto add = [&](int moment, const RowVectorXd& slope) {
        fit.weights.middleRows(3 * moment, 3) += share * slope;
      };
      const RowVectorXd mean = across(functions, i);
      add(0, mean);
      for (int j = 0; j < 3; ++j) {
        const RowVectorXd mixed = (sizes[j] * across(basis.derivative(functions, cell.col(i)), j) +
                                   sizes[i] * across(basis.derivative(functions, cell.col(j)), i)) /
                                  (sizes[i] + sizes[j]);
        add(1 + j, local[j] * mean);
        for (int k = 0; k < 3; ++k) add(1 + k, inverse.row(k).dot(cell.col(j)) / 3 * mixed);
      }
    }
  }
  return fit;
}

Measures measure_tie(const elastons::Topology& topology, const BasisFunctions& basis,
                     const elastons::Tie& tie) {
  const bool is_seam = tie.elaston == elastons::none;
  const std::span<const std::uint32_t> first =
      is_seam ? std::span(&tie.first, 1) : topology.supports[tie.elaston];
  std::vector<std::uint32_t> nodes(first.begin(), first.end());
  nodes.push_back(tie.second);
  Measures gap = basis.measures(nodes, 4);
  const Functions difference = [&](const Vector3d& x) {
    return (RowVectorXd(gap.weights.cols())
                << (is_seam ? basis.polynomials(tie.first, x) : basis.blend(first)(x)),
            -basis.polynomials(tie.second, x))
        .finished();
  };
  gap.weights.row(0) = difference(to_eigen(tie.place));
  for (int k = 0; k < 3; ++k)
    gap.weights.row(1 + k) = basis.derivative(difference, to_eigen(tie.axes.column(k)))(to_eigen(tie.place));
  return gap;
}

/// The products of some functions over one point, whose mass has this variance.
Eigen::MatrixXd products_over_point(const BasisFunctions& basis, const Functions& functions,
                                    const Vector3d& place, double variance) {
  const auto squared = [&place](const Functions& f) {
    const RowVectorXd values = f(place);
    return Eigen::MatrixXd(values.transpose() * values);
  };
  Eigen::MatrixXd products = squared(functions);
  for (int i = 0; i < 3; ++i) {
    const Functions slope = basis.derivative(functions, Vector3d::Unit(i));
    products += variance * squared(slope);
    for (int j = 0; j < 3; ++j)
      products += variance * variance / 2 * squared(basis.derivative(slope, Vector3d::Unit(j)));
  }
  return products;
}

}  // namespace

Eigen::MatrixX3d Measures::of(const Eigen::MatrixX3d& field) const {
  return weights.lazyProduct(field(coefficients, Eigen::all).eval());
}

void Measures::spread(const Eigen::MatrixX3d& loads, Eigen::MatrixX3d& totals) const {
  totals(coefficients, Eigen::all) += weights.transpose().lazyProduct(loads);
}

ElastonField::ElastonField(const Body& body, const elastons::State& state, const elastons::Topology& topology)
    : points(state.rest.size(), {{}, Eigen::MatrixXd(1, 0)}) {
  const BasisFunctions basis(body, state, topology);
  const int terms = topology.terms;
  Eigen::MatrixXd blocks = Eigen::MatrixXd::Zero(Eigen::Index(topology.nodes.size()) * terms, terms);
  for (std::size_t e = 0; e < topology.elastons.size(); ++e) {
    elastons.push_back(fit_elaston(body, state, topology, basis, e));
    const std::span<const std::uint32_t> nodes = topology.supports[e];
    for (const std::uint32_t p : topology.members[e]) {
      points[p] = basis.measures(nodes, 1);
      points[p].weights = basis.blend(nodes)(to_eigen(state.rest[p]));
      for (std::size_t k = 0; k < nodes.size(); ++k) {
        // A node's first function is 1, so that weight is its share of the point.
        const double mass =
            body.material.density * body.volumes[p] * points[p].weights(0, Eigen::Index(k) * terms);
        if (mass == 0) continue;
        blocks.middleRows(nodes[k] * terms, terms) +=
            mass * products_over_point(
                       basis, [&](const Vector3d& x) { return basis.polynomials(nodes[k], x); },
                       to_eigen(state.rest[p]), elastons::own_inertia(body.matter->resolution));
      }
    }
  }
  for (const elastons::Tie& tie : topology.ties) ties.push_back(measure_tie(topology, basis, tie));
  masses.resize(blocks.rows());
  for (Eigen::Index row = 0; row < blocks.rows(); ++row) {
    masses[row] = blocks(row, row % terms);
    if (blocks.row(row).cwiseAbs().sum() > (1 + 1e-4) * masses[row])
      throw std::logic_error("the basis of a node of elastons is not orthogonal under its mass");
  }
}

}  // namespace pliant::reference
