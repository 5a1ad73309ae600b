#include "reference/linear_system.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <Eigen/SparseCholesky>

namespace pliant::reference {

using Sparse = Eigen::SparseMatrix<double>;

template <class Method>
std::vector<Eigen::Vector3d> LinearSystem::solve_by() const {
  std::vector<Eigen::Triplet<double>> entries;
  for (const Block& block : blocks_) {
    for (int k = 0; k < 9; ++k) {
      if (block.values(k / 3, k % 3) != 0)
        entries.emplace_back(3 * block.row + k / 3, 3 * block.column + k % 3, block.values(k / 3, k % 3));
    }
  }
  Sparse matrix(right_side_.size(), right_side_.size());
  matrix.setFromTriplets(entries.begin(), entries.end());
  Method method(matrix);
  if constexpr (requires { method.setTolerance(0); }) method.setTolerance(1e-13);
  const Eigen::VectorXd all = method.solve(right_side_);
  std::vector<Eigen::Vector3d> rows;
  for (Eigen::Index first = 0; first < all.size(); first += 3) rows.emplace_back(all.segment<3>(first));
  return rows;
}

std::vector<Eigen::Vector3d> LinearSystem::solve() const {
  return solve_by<Eigen::ConjugateGradient<Sparse>>();
}

std::vector<Eigen::Vector3d> LinearSystem::solve_directly() const {
  return solve_by<Eigen::SimplicialLDLT<Sparse>>();
}

}  // namespace pliant::reference
