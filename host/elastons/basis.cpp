#include "elastons/basis.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <Eigen/Cholesky>

namespace pliant::elastons {
namespace {

/// The axes of the six monomials of the second degree.
constexpr std::array<std::array<int, 2>, 6> axis_pairs{{{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 2}}};

/// 1 - |x - c|² / r² inside the support.
double nearness(const State& state, std::uint32_t sample, const Vec3d& place) {
  const Vec3d arm = place - state.centers[sample];
  return max(1 - dot(arm, arm) / square(state.radii[sample]), 0.0);
}

double weight_at(const State& state, std::uint32_t sample, const Vec3d& place) {
  const double near = nearness(state, sample, place);
  return near * near * near;
}

}  // namespace

Monomials::Monomials(const State& state, std::uint32_t sample, const Vec3d& place)
    : scale(1 / state.radii[sample]), offset(scale * (place - state.centers[sample])) {
  const auto& [x, y, z] = offset;
  values << 1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z;
}

Terms Monomials::along(const Vec3d& way) const {
  const auto [a, b, c] = scale * way;
  const auto& [x, y, z] = offset;
  Terms result;
  result << 0, a, b, c, 2 * a * x, 2 * b * y, 2 * c * z, a * y + b * x, a * z + c * x, b * z + c * y;
  return result;
}

void find_weights(const State& state, const Topology& topology, std::size_t elaston, const Vec3d& place,
                  std::vector<Weight>& weights) {
  weights.clear();
  Weight total{};
  for (const std::uint32_t node : topology.supports[elaston]) {
    const std::uint32_t sample = topology.nodes[node].sample;
    const double near = nearness(state, sample, place);
    const Weight own{near * near * near,
                     -6 * square(near / state.radii[sample]) * (place - state.centers[sample])};
    total = {total.value + own.value, total.gradient + own.gradient};
    weights.push_back(own);
  }
  const double share = 1 / total.value;
  for (auto& [value, gradient] : weights) {
    value *= share;
    gradient = share * (gradient - value * total.gradient);
  }
}

void for_shares(const Body& body, const State& state, const Topology& topology,
                const std::function<void(std::size_t, std::uint32_t, double, const Monomials&)>& visit) {
  std::vector<double> totals(state.rest.size());
  std::vector<std::pair<std::uint32_t, std::uint32_t>> uses;
  for (std::uint32_t e = 0; e < topology.elastons.size(); ++e) {
    for (const std::uint32_t node : topology.supports[e]) {
      uses.emplace_back(node, e);
      for (const std::uint32_t p : topology.members[e])
        totals[p] += weight_at(state, topology.nodes[node].sample, state.rest[p]);
    }
  }
  const Lists<std::uint32_t> users(topology.nodes.size(), uses);
  tbb::parallel_for(std::size_t(0), topology.nodes.size(), [&](std::size_t node) {
    const std::uint32_t sample = topology.nodes[node].sample;
    for (const std::uint32_t e : users[node]) {
      for (const std::uint32_t p : topology.members[e]) {
        if (const double weight = weight_at(state, sample, state.rest[p]); weight > 0)
          visit(node, p, body.volumes[p] * weight / totals[p], Monomials(state, sample, state.rest[p]));
      }
    }
  });
}

TermMatrix mass_matrix(const Body& body, double radius, const TermMatrix& products) {
  // Over a point of variance σ², f g comes to about f g + σ² ∇f·∇g + σ⁴/2 ∇∇f : ∇∇g.
  const double variance = own_inertia(body.matter->resolution) / square(radius);
  TermMatrix mass = products;
  for (int axis = 0; axis < 3; ++axis) {
    Eigen::Matrix<double, most_terms, 4> slopes = Eigen::Matrix<double, most_terms, 4>::Zero();
    slopes(1 + axis, 0) = 1;
    for (int k = 0; k < 6; ++k) {
      const auto [i, j] = axis_pairs[k];
      slopes(4 + k, 1 + j) += i == axis ? 1 : 0;
      slopes(4 + k, 1 + i) += j == axis ? 1 : 0;
    }
    mass +=
        variance * slopes.lazyProduct(products.topLeftCorner<4, 4>()).eval().lazyProduct(slopes.transpose());
  }
  for (int k = 0; k < 6; ++k) mass(4 + k, 4 + k) += (k < 3 ? 2 : 1) * square(variance) * products(0, 0);
  return mass;
}

void orthonormalize(const Body& body, const State& state, Topology& topology) {
  std::vector<TermMatrix> products(topology.nodes.size(), TermMatrix::Zero());
  for_shares(body, state, topology, [&](std::size_t node, std::uint32_t, double share, const Monomials& at) {
    products[node].noalias() += (share * at.values) * at.values.transpose();
  });
  tbb::parallel_for(std::size_t(0), products.size(), [&](std::size_t index) {
    Node& node = topology.nodes[index];
    node.volume = products[index](0, 0);
    const double radius = state.radii[node.sample];
    const TermMatrix factor = mass_matrix(body, radius, products[index] / node.volume).llt().matrixL();
    for (int term = 0; term < 4; ++term)
      node.rest[term] = radius * Vec3d{factor(1, term), factor(2, term), factor(3, term)};
    node.rest[0] = node.rest[0] + state.centers[node.sample];
    // The inverse of the factor, by forward substitution.
    Eigen::Map<Eigen::Matrix<double, most_terms, most_terms, Eigen::RowMajor>> basis(node.basis.data());
    for (int term = 0; term < topology.terms; ++term) {
      basis(term, term) = 1;
      for (int earlier = 0; earlier < term; ++earlier)
        basis.row(term) -= factor(term, earlier) * basis.row(earlier);
      basis.row(term) /= factor(term, term);
    }
  });
}

std::vector<Polynomial> polynomials_of(const Topology& topology, const std::vector<Vec3d>& coefficients) {
  std::vector<Polynomial> all(topology.nodes.size(), Polynomial::Zero());
  for (std::size_t row = 0; row < coefficients.size(); ++row) {
    const std::size_t node = row / topology.terms;
    all[node] +=
        basis_of(topology.nodes[node]).row(int(row % topology.terms)).transpose() * row_of(coefficients[row]);
  }
  return all;
}

std::vector<Vec3d> coefficients_from(const Topology& topology, const std::vector<Polynomial>& products) {
  std::vector<Vec3d> all;
  for (std::size_t index = 0; index < products.size(); ++index) {
    const Node& node = topology.nodes[index];
    for (int term = 0; term < topology.terms; ++term)
      all.push_back(vector_of(basis_of(node).row(term) * products[index] / node.volume));
  }
  return all;
}

std::vector<FieldValue> evaluate(const State& state, const Topology& topology,
                                 const std::vector<Vec3d>& coefficients) {
  const std::vector<Polynomial> polynomials = polynomials_of(topology, coefficients);
  std::vector<FieldValue> values(state.rest.size());
  tbb::parallel_for(std::size_t(0), topology.elastons.size(), [&](std::size_t e) {
    std::vector<Weight> weights;
    for (const std::uint32_t p : topology.members[e]) {
      find_weights(state, topology, e, state.rest[p], weights);
      for (std::size_t k = 0; k < weights.size(); ++k) {
        if (weights[k].value == 0) continue;
        const std::uint32_t node = topology.supports[e][k];
        const Monomials at(state, topology.nodes[node].sample, state.rest[p]);
        const auto of = [&](const Terms& terms) { return vector_of(terms.transpose() * polynomials[node]); };
        const Vec3d own = of(at.values);
        const Mat3d slopes{of(at.along({1, 0, 0})), of(at.along({0, 1, 0})), of(at.along({0, 0, 1}))};
        values[p] = {values[p].value + weights[k].value * own,
                     values[p].gradient + weights[k].value * slopes + outer(own, weights[k].gradient)};
      }
    }
  });
  return values;
}

}  // namespace pliant::elastons
