#pragma once

#include <span>

#include "physics/matrix.hpp"
#include "render/ray.hpp"

namespace pliant::render {

/// A direction in degrees: about y from +z towards +x, and up from the horizon.
struct Bearing {
  double azimuth = 0;
  double elevation = 0;

  /// The axes of a viewer who stands in this direction: right, up, and back towards the viewer.
  Mat3d axes() const;
  Vec3d direction() const { return axes().z; }
};

/// A pinhole camera. Picture coordinates are in pixels, right and down from the top left corner.
struct Camera {
  Vec3d eye{};
  Mat3d axes{};            ///< right, up, back
  double pixel_angle = 0;  ///< the width of a pixel at unit distance
  int width = 0;
  int height = 0;

  Ray ray_through(double x, double y) const {
    return {eye,
            normalized(axes * Vec3d{(x - 0.5 * width) * pixel_angle, (0.5 * height - y) * pixel_angle, -1})};
  }
};

/// The nearest camera on a bearing that shows balls of radius `padding` at all the points, with a margin.
Camera fit_camera(std::span<const Vec3d> points, double padding, const Bearing& bearing, int width,
                  int height);

}  // namespace pliant::render
