#include "render/camera.hpp"

#include "physics/motion.hpp"

namespace pliant::render {
namespace {

constexpr double radians_per_degree = pi / 180;
constexpr double field_of_view = 28 * radians_per_degree;  ///< across the picture's shorter side
constexpr double filled_share = 0.84;                      ///< of the picture's width or height

}  // namespace

Mat3d Bearing::axes() const {
  return rotation_matrix({0, azimuth * radians_per_degree, 0}) *
         rotation_matrix({-elevation * radians_per_degree, 0, 0});
}

// In the camera's axes, an eye e sees a point p inside the right edge, of slope s, when
// p.x + s p.z <= e.x + s e.z, and likewise for the other edges. Pushing each edge against the points gives e.
Camera fit_camera(std::span<const Vec3d> points, double padding, const Bearing& bearing, int width,
                  int height) {
  const Mat3d axes = bearing.axes();
  const double pixel_angle = 2 * std::tan(field_of_view / 2) / min(width, height);
  const double slope_x = filled_share * pixel_angle * width / 2;
  const double slope_y = filled_share * pixel_angle * height / 2;

  double right = -infinity, left = -infinity, top = -infinity, bottom = -infinity;
  for (const Vec3d& point : points) {
    const Vec3d p = transpose(axes) * (point - points.front());
    right = max(right, slope_x * p.z + p.x);
    left = max(left, slope_x * p.z - p.x);
    top = max(top, slope_y * p.z + p.y);
    bottom = max(bottom, slope_y * p.z - p.y);
  }
  const double back =
      padding + max(((right + left) / 2 + padding) / slope_x, ((top + bottom) / 2 + padding) / slope_y);
  const Vec3d eye{(right - left) / 2, (top - bottom) / 2, back};
  return {points.front() + axes * eye, axes, pixel_angle, width, height};
}

}  // namespace pliant::render
