#pragma once

// Nearest points, by trying every set of bounds that could be active.

#include <Eigen/Dense>

#include "physics/segment.hpp"

namespace pliant::reference {

inline double nearest_share(const Eigen::Vector3d& from, const Eigen::Vector3d& to,
                            const Eigen::Vector3d& point) {
  return from == to ? 0 : std::clamp((point - from).dot(to - from) / (to - from).squaredNorm(), 0.0, 1.0);
}

/// Of the triangle whose corners are the columns.
inline Eigen::Vector3d nearest_weights(const Eigen::Matrix3d& corners, const Eigen::Vector3d& point) {
  const Eigen::Matrix<double, 3, 2> sides = corners.rightCols<2>().colwise() - corners.col(0);
  const Eigen::Vector2d along =
      (sides.transpose() * sides).inverse() * sides.transpose() * (point - corners.col(0));
  Eigen::Vector3d best(1 - along.sum(), along.x(), along.y());
  if (best.allFinite() && best.minCoeff() >= 0) return best;
  best = Eigen::Vector3d::UnitX();
  for (int k = 0; k < 3; ++k) {
    const double share = nearest_share(corners.col(k), corners.col((k + 1) % 3), point);
    const Eigen::Vector3d weights =
        (1 - share) * Eigen::Vector3d::Unit(k) + share * Eigen::Vector3d::Unit((k + 1) % 3);
    if ((corners * weights - point).norm() < (corners * best - point).norm()) best = weights;
  }
  return best;
}

/// How far along the segments a-b and c-d, with the pull to their middles.
inline Eigen::Vector2d nearest_shares(const Eigen::Vector3d& a, const Eigen::Vector3d& b,
                                      const Eigen::Vector3d& c, const Eigen::Vector3d& d) {
  Eigen::Matrix<double, 3, 2> sides;
  sides << b - a, c - d;
  const Eigen::Vector2d pull = pull_to_middles * sides.colwise().squaredNorm();
  const Eigen::Matrix2d curvature = sides.transpose() * sides + Eigen::Matrix2d(pull.asDiagonal());
  const Eigen::Vector2d slope = sides.transpose() * (a - c) - pull / 2;
  Eigen::Vector2d best = -curvature.inverse() * slope;
  if (best.minCoeff() >= 0 && best.maxCoeff() <= 1) return best;
  best.setZero();
  const auto cost = [&](const Eigen::Vector2d& x) { return x.dot(curvature * x / 2 + slope); };
  for (int side = 0; side < 4; ++side) {
    const int bound = side / 2, free = 1 - bound;
    Eigen::Vector2d x;
    x[bound] = side % 2;
    x[free] = std::clamp(-(slope[free] + curvature(0, 1) * x[bound]) / curvature(free, free), 0.0, 1.0);
    if (cost(x) < cost(best)) best = x;
  }
  return best;
}

}  // namespace pliant::reference
