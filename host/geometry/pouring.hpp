#pragma once

#include <cstdint>
#include <vector>

#include "geometry/sampling.hpp"

namespace pliant {

/// A nozzle that would pour more points than this in each layer is refused.
inline constexpr double most_points_per_layer = 1e6;

/// The area of the shadow that a primitive, other than a plane, casts along a direction.
double silhouette_area(const Shape& nozzle, const Vec3d& direction);

/// An endless prism of points with a nozzle's silhouette, cut into layers one spacing thick. The layers
/// repeat after 16, and over those the flow is exactly the silhouette's area times the speed.
class Stream {
 public:
  /// The nozzle is any primitive but a plane, and the velocity is not zero.
  Stream(const Shape& nozzle, const Vec3d& velocity, double spacing, Sampling sampling, std::uint64_t seed);

  /// The spacing over the speed.
  double layer_interval() const { return layer_interval_; }
  double point_volume() const { return point_volume_; }
  /// The mean. A nozzle narrower than the spacing may have empty layers.
  double points_per_layer() const { return points_per_layer_; }

  /// The points of a layer at time index × layer_interval, when they lie about the plane through the nozzle's
  /// centre. Layers that are carried on at the velocity join without a seam.
  std::vector<Vec3d> layer(std::uint64_t index) const { return layers_[index % layers_.size()]; }

 private:
  std::vector<std::vector<Vec3d>> layers_;
  double layer_interval_ = 0, point_volume_ = 0, points_per_layer_ = 0;
};

}  // namespace pliant
