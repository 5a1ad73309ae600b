#pragma once

#include <Eigen/LU>
#include <Eigen/SVD>

namespace pliant::reference {

/// U and V are rotations, and the last value takes the sign of the determinant.
struct SignedSvd {
  explicit SignedSvd(const Eigen::Matrix3d& matrix) {
    const Eigen::JacobiSVD<Eigen::Matrix3d> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
    u = svd.matrixU();
    v = svd.matrixV();
    values = svd.singularValues();
    for (Eigen::Matrix3d* side : {&u, &v}) {
      if (side->determinant() > 0) continue;
      side->col(2) *= -1;
      values[2] *= -1;
    }
  }

  Eigen::Matrix3d with(const Eigen::Vector3d& others) const {
    return u * others.asDiagonal() * v.transpose();
  }

  Eigen::Matrix3d u, v;
  Eigen::Vector3d values;
};

}  // namespace pliant::reference
