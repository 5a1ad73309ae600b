#pragma once

#include <Eigen/Core>
#include <vector>

namespace pliant::reference {

/// A sparse symmetric positive definite system with three unknowns a row, solved by Eigen.
class LinearSystem {
 public:
  explicit LinearSystem(std::size_t rows) : right_side_(Eigen::VectorXd::Zero(Eigen::Index(3 * rows))) {}

  void add(std::size_t row, std::size_t column, const Eigen::Matrix3d& block) {
    blocks_.push_back({row, column, block});
  }
  void add(std::size_t row, const Eigen::Vector3d& right_side) {
    right_side_.segment<3>(Eigen::Index(3 * row)) += right_side;
  }

  /// Iterates to rounding, which for thousands of rows is far quicker than factorising.
  std::vector<Eigen::Vector3d> solve() const;
  /// By Cholesky.
  std::vector<Eigen::Vector3d> solve_directly() const;

 private:
  struct Block {
    std::size_t row, column;
    Eigen::Matrix3d values;
  };

  template <class Method>
  std::vector<Eigen::Vector3d> solve_by() const;

  std::vector<Block> blocks_;
  Eigen::VectorXd right_side_;
};

}  // namespace pliant::reference
