#include "render/color_scale.hpp"

#include <numbers>
#include <utility>

namespace pliant::render {
namespace {

/// From the polar form of Oklab (Ottosson 2020), with the hue in degrees.
Color from_oklch(double lightness, double chroma, double hue) {
  const double angle = hue * std::numbers::pi / 180;
  const Vec3d lab{lightness, chroma * std::cos(angle), chroma * std::sin(angle)};
  const Vec3d roots{dot(lab, {1, 0.3963378, 0.2158038}), dot(lab, {1, -0.1055613, -0.0638542}),
                    dot(lab, {1, -0.0894842, -1.2914855})};
  const Vec3d cones = times(roots, times(roots, roots));
  const Color color{dot(cones, {4.0767417, -3.3077116, 0.2309699}),
                    dot(cones, {-1.2684380, 2.6097574, -0.3413194}),
                    dot(cones, {-0.0041961, -0.7034186, 1.7076147})};
  return min(max(color, splat(0.0)), splat(1.0));
}

/// `share` is from 0 to 1. The dark end is light enough to keep its shading, and the chroma dips where sRGB
/// has no strong teal.
Color sequential(double share) {
  return from_oklch(0.42 + 0.5 * share, 0.17 - 0.06 * std::sin(std::numbers::pi * share), 305 - 205 * share);
}

/// `share` is from -1 to 1.
Color diverging(double share) {
  return from_oklch(0.95 - 0.45 * abs(share), 0.19 * abs(share), share < 0 ? 260 : 28);
}

}  // namespace

ColorScale::ColorScale(std::string quantity, double low, double high)
    : quantity_(std::move(quantity)), low_(low), high_(high) {
  for (std::size_t index = 0; index < colors_.size(); ++index) {
    const double share = double(index) / double(colors_.size() - 1);
    colors_[index] =
        low < 0 && high > 0 ? diverging(std::lerp(low, high, share) / max(-low, high)) : sequential(share);
  }
}

Color ColorScale::color_of(double value) const {
  const double share = (value - low_) / (high_ - low_);
  if (std::isnan(share)) return neutral_color;
  return colors_[std::lrint(clamp(share, 0.0, 1.0) * double(colors_.size() - 1))];
}

}  // namespace pliant::render
