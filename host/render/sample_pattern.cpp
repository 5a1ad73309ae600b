#include "render/sample_pattern.hpp"

#include <cmath>
#include <numbers>

#include "physics/matrix.hpp"

namespace pliant::render {
namespace {

constexpr double light_radius = 0.14;  ///< radians

/// An ordered-dither matrix: pixels that are neighbours get ranks that are far apart.
constexpr std::array<int, 16> pixel_ranks{0, 8, 2, 10, 12, 4, 14, 6, 3, 11, 1, 9, 15, 7, 13, 5};

double fraction(double value) { return value - std::floor(value); }

/// One of `count` points on a sunflower spiral that covers the unit disc in x and z evenly.
Vec3d disc_point(int index, int count) {
  const double radius = sqrt((index + 0.5) / count);
  const double angle = 2 * pi * fraction(index * std::numbers::phi);
  return {radius * std::cos(angle), 0, radius * std::sin(angle)};
}

/// The binary digits of `index`, mirrored about the point.
double radical_inverse(int index) {
  double value = 0;
  for (double digit = 0.5; index > 0; index /= 2, digit /= 2) value += digit * (index % 2);
  return value;
}

}  // namespace

SamplePattern::SamplePattern(int samples_per_pixel, const Vec3d& towards_light) {
  const int pixels = static_cast<int>(pixels_.size());
  const Mat3d light_axes = frame_around(towards_light);
  for (int pixel = 0; pixel < pixels; ++pixel) {
    for (int sample = 0; sample < samples_per_pixel; ++sample) {
      const int index = pixel_ranks[pixel] * samples_per_pixel + sample;
      const Vec3d disc = disc_point(index, pixels * samples_per_pixel);
      pixels_[pixel].push_back(
          {.x = (sample + 0.5) / samples_per_pixel,
           .y = fraction(radical_inverse(sample) + 0.5 / samples_per_pixel),
           .towards_light = light_axes * normalized(Vec3d{0, 1, 0} + light_radius * disc),
           .towards_sky = {disc.x, sqrt(1 - dot(disc, disc)), disc.z},
           .sky_reach = fraction(0.5 + index * std::numbers::sqrt2)});
    }
  }
}

}  // namespace pliant::render
