#pragma once

#include <array>
#include <span>
#include <vector>

#include "physics/vector.hpp"

namespace pliant::render {

/// The choices that one camera ray makes.
struct Sample {
  double x = 0, y = 0;  ///< within the pixel, from 0 to 1
  Vec3d towards_light{};
  Vec3d towards_sky{};   ///< about +y, as likely as the cosine
  double sky_reach = 0;  ///< how far to look for something in the way, from 0 to 1
};

/// Interleaved sampling (Keller and Heidrich 2001): each block of 4 × 4 pixels shares out one evenly spread
/// set of directions, so a mean over any such block is as smooth as 16 times the rays would make one pixel.
class SamplePattern {
 public:
  static constexpr int period = 4;

  SamplePattern(int samples_per_pixel, const Vec3d& towards_light);

  std::span<const Sample> at(int x, int y) const {
    return pixels_[(y & (period - 1)) * period + (x & (period - 1))];
  }

 private:
  std::array<std::vector<Sample>, std::size_t{period} * period> pixels_;
};

}  // namespace pliant::render
