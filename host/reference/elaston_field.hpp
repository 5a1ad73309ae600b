#pragma once

// The basis functions of a body of elastons, straight from their definition. All derivatives are differences.

#include <Eigen/Core>

#include "solvers/elastons/topology.hpp"

namespace pliant::reference {

/// Some linear measures of a field, one to a row, and the coefficients that their columns stand for.
struct Measures {
  std::vector<int> coefficients;
  Eigen::MatrixXd weights;

  /// A field has a row for each coefficient, and a column for each axis.
  Eigen::MatrixX3d of(const Eigen::MatrixX3d& field) const;
  void spread(const Eigen::MatrixX3d& loads, Eigen::MatrixX3d& totals) const;
};

struct ElastonField {
  ElastonField() = default;
  ElastonField(const Body& body, const elastons::State& state, const elastons::Topology& topology);

  std::vector<Measures> points;    ///< the value
  std::vector<Measures> elastons;  ///< the mean gradient's three columns, and those of its three changes
  std::vector<Measures> ties;      ///< the gap, and its three changes
  /// Per coefficient, in kg. It throws if the nodes' mass matrices are not diagonal.
  Eigen::VectorXd masses;
};

}  // namespace pliant::reference
