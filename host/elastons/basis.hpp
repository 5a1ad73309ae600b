#pragma once

// Generalised moving least squares. Sample i carries a polynomial Tᵢ: a displacement and its derivatives. At
// each place x the field is the polynomial whose value and derivatives there best fit those of all the Tᵢ,
// with the weights wᵢ = (1 - |x - cᵢ|² / rᵢ²)³. That fit is Σ φᵢ Tᵢ with φᵢ = wᵢ / Σ w, so it needs no matrix
// to be inverted, and one sample is enough, wherever the others lie.

#include <Eigen/Core>
#include <functional>

#include "solvers/elastons/topology.hpp"

namespace pliant::elastons {

using Terms = Eigen::Matrix<double, most_terms, 1>;
using TermMatrix = Eigen::Matrix<double, most_terms, most_terms>;
/// Coefficients of the monomials, with a column for each axis.
using Polynomial = Eigen::Matrix<double, most_terms, 3>;

inline Eigen::RowVector3d row_of(const Vec3d& v) { return {v.x, v.y, v.z}; }

inline Vec3d vector_of(const Eigen::RowVector3d& v) { return {v.x(), v.y(), v.z()}; }

/// The monomials about a sample, at one place.
struct Monomials {
  Monomials(const State& state, std::uint32_t sample, const Vec3d& place);

  /// Their derivatives along a vector.
  Terms along(const Vec3d& way) const;

  double scale;
  Vec3d offset;
  Terms values;
};

/// φ and its gradient.
struct Weight {
  double value;
  Vec3d gradient;
};

/// Those of an elaston's nodes, at a place in it.
void find_weights(const State& state, const Topology& topology, std::size_t elaston, const Vec3d& place,
                  std::vector<Weight>& weights);

/// The mass matrix of a sample's monomials, from Σ volume × φ × their outer product over some points. It adds
/// the points' own inertia. Each sample has a block of its own (Schweitzer's variational lumping), which is
/// exact for any polynomial of its order.
TermMatrix mass_matrix(const Body& body, double radius, const TermMatrix& products);

/// Calls visit(node, point, volume × φ, monomials) for every point in every node's support. Each node
/// is visited by one thread, in a fixed order.
void for_shares(const Body& body, const State& state, const Topology& topology,
                const std::function<void(std::size_t, std::uint32_t, double, const Monomials&)>& visit);

/// Gives each node its volume, its basis and its place at rest.
void orthonormalize(const Body& body, const State& state, Topology& topology);

inline Eigen::Map<const Eigen::Matrix<double, most_terms, most_terms, Eigen::RowMajor>> basis_of(
    const Node& node) {
  return Eigen::Map<const Eigen::Matrix<double, most_terms, most_terms, Eigen::RowMajor>>(node.basis.data());
}

/// A field, node by node.
std::vector<Polynomial> polynomials_of(const Topology& topology, const std::vector<Vec3d>& coefficients);

/// The coefficients of the field whose products with the monomials, under each node's mass, are given.
std::vector<Vec3d> coefficients_from(const Topology& topology, const std::vector<Polynomial>& products);

struct FieldValue {
  Vec3d value{};
  Mat3d gradient{};  ///< by the place at rest
};

/// At each point. Those that belong to no elaston get zero.
std::vector<FieldValue> evaluate(const State& state, const Topology& topology,
                                 const std::vector<Vec3d>& coefficients);

}  // namespace pliant::elastons
