#pragma once

#include "physics/matrix.hpp"

namespace pliant::surface {

/// The affine motion that best fits the points near a place. A plain mean would lag at a spinning surface, as
/// all the points lie to one side.
class VelocityFit {
 public:
  /// `offset` leads from the point to the place, in units of about the distance between points.
  void add(double weight, const Vec3d& offset, const Vec3f& velocity) {
    const Vec3d moving = weight * cast<double>(velocity);
    total_ += weight;
    offsets_ = offsets_ + weight * offset;
    velocities_ = velocities_ + moving;
    offset_products_ = offset_products_ + outer(weight * offset, offset);
    mixed_products_ = mixed_products_ + outer(moving, offset);
  }

  /// At the place. Zero if no point was added.
  Vec3f velocity() const {
    // It stills the fit in directions in which the points do not spread, as across a sheet.
    constexpr double least_spread = 0.003;
    if (total_ == 0) return {};
    const Vec3d offset = (1 / total_) * offsets_, mean = (1 / total_) * velocities_;
    const Mat3d spread = (1 / total_) * offset_products_ - outer(offset, offset);
    const Mat3d covariance = (1 / total_) * mixed_products_ - outer(mean, offset);
    return cast<float>(mean - covariance * solve(spread + diagonal(splat(least_spread)), offset));
  }

 private:
  /// By Cramer's rule.
  static Vec3d solve(const Mat3d& matrix, const Vec3d& right) {
    const Vec3d minors{dot(right, cross(matrix.y, matrix.z)), dot(right, cross(matrix.z, matrix.x)),
                       dot(right, cross(matrix.x, matrix.y))};
    return (1 / determinant(matrix)) * minors;
  }

  double total_ = 0;
  Vec3d offsets_{}, velocities_{};
  Mat3d offset_products_{}, mixed_products_{};
};

}  // namespace pliant::surface
