#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "io/polylines.hpp"
#include "render/shape_set.hpp"

namespace pliant::render {

/// Hair as round curves, widened wherever the camera would see them as less than about a pixel wide. All
/// lengths are in one unit, and the points should lie around the origin.
class Strands {
 public:
  /// `pixel_angle` is the width of a pixel at unit distance from the eye.
  Strands(std::span<const Vec3f> points, const std::vector<Polyline>& lines, double radius, const Vec3d& eye,
          double pixel_angle);

  const ShapeSet& segments() const { return segments_; }

  struct Spot {
    Vec3d normal;
    double roundness;  ///< from 0 where the strand is too thin to show its curvature, to 1
    double bulge;      ///< how far along the normal a ray must start to be clear of the strand
  };
  Spot spot_at(const ShapeHit& hit, const Vec3d& direction) const;

  /// Interpolates values that are given for each of the points.
  double value_at(const ShapeHit& hit, std::span<const float> values) const;

 private:
  double pixel_width_at(const Vec3f& place) const {
    return pixel_angle_ * length(cast<double>(place) - eye_);
  }

  Vec3d eye_;
  double pixel_angle_;
  std::vector<Knot> knots_;                 ///< strand after strand
  std::vector<std::uint32_t> points_;       ///< for each knot
  std::vector<std::uint32_t> first_knots_;  ///< for each segment
  ShapeSet segments_;
};

}  // namespace pliant::render
