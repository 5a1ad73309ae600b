#pragma once

#include <array>
#include <string>

#include "render/color.hpp"

namespace pliant::render {

/// For a body that lacks the quantity. It is in neither colour map.
inline constexpr Color neutral_color{0.25, 0.25, 0.25};

/// Turns the values of a quantity into colours. Equal steps in value are equal steps in perceived lightness:
/// from dark violet through teal to yellow or, if the limits differ in sign, from white at zero to blue below
/// and red above.
class ColorScale {
 public:
  /// `low` must be less than `high`.
  ColorScale(std::string quantity, double low, double high);

  const std::string& quantity() const { return quantity_; }
  double low() const { return low_; }
  double high() const { return high_; }

  /// A value beyond a limit has the limit's colour, and NaN is neutral.
  Color color_of(double value) const;

 private:
  std::string quantity_;
  double low_, high_;
  std::array<Color, 256> colors_;  ///< evenly from the low limit to the high one
};

}  // namespace pliant::render
