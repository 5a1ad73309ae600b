#include "render/legend.hpp"

#include <fmt/core.h>
#include <stb_easy_font.h>

#include <algorithm>
#include <vector>

namespace pliant::render {
namespace {

// In dots, the font's unit.
constexpr int legend_margin = 5;
constexpr int line_height = 12;
constexpr int bar_height = 6;
constexpr int shortest_bar = 100;
constexpr int panel_height = 2 * legend_margin + 2 * line_height + bar_height - 1;

constexpr Color panel_color{0.015, 0.018, 0.025};
constexpr Color text_color{0.9, 0.9, 0.9};

/// With three digits, or as many more as it takes to tell the limits apart.
std::array<std::string, 2> limits_of(const ColorScale& scale) {
  const double size = max(abs(scale.low()), abs(scale.high()));
  const double hidden = std::floor(std::log10(size / (scale.high() - scale.low())));
  const int digits = 3 + int(clamp(hidden, 0.0, 12.0));
  return {fmt::format("{:.{}g}", scale.low() + 0.0, digits),
          fmt::format("{:.{}g}", scale.high() + 0.0, digits)};
}

/// The font has only ASCII.
std::string printable(std::string text) {
  std::ranges::replace_if(
      text, [](char letter) { return letter < ' ' || letter > '~'; }, '?');
  return text;
}

int width_of(std::string text) { return stb_easy_font_width(text.data()); }

/// A part of a picture, measured in square dots of whole pixels.
struct Panel {
  Picture& picture;
  int left, top;  ///< in pixels
  int dot;

  void fill(int x, int y, int width, int height, const Color& color) const {
    const std::array rgb{to_srgb_byte(color.x), to_srgb_byte(color.y), to_srgb_byte(color.z)};
    for (int row = top + dot * y; row < top + dot * (y + height); ++row) {
      for (int column = left + dot * x; column < left + dot * (x + width); ++column)
        std::ranges::copy(rgb, &picture.rgb[3 * (std::size_t(row) * picture.width + column)]);
    }
  }

  void write(int x, int y, std::string text) const {
    struct Corner {
      float x, y, z;
      std::uint32_t color;
    };
    using Stroke = std::array<Corner, 4>;
    constexpr std::size_t most_strokes_in_letter = 16;
    std::vector<Stroke> strokes(most_strokes_in_letter * text.size());
    strokes.resize(stb_easy_font_print(float(x), float(y), text.data(), nullptr, strokes.data(),
                                       int(strokes.size() * sizeof(Stroke))));
    for (const Stroke& stroke : strokes) {
      fill(int(stroke[0].x), int(stroke[0].y), int(stroke[2].x - stroke[0].x), int(stroke[2].y - stroke[0].y),
           text_color);
    }
  }
};

}  // namespace

void draw_legend(const ColorScale& scale, Picture& picture) {
  const std::string name = printable(scale.quantity());
  const auto [low, high] = limits_of(scale);
  const int bar =
      std::max({shortest_bar, width_of(name), width_of(low) + width_of(high) + 2 * legend_margin});
  const int width = bar + 2 * legend_margin;
  const int largest_dot = min(picture.width / (2 * width), picture.height / (4 * panel_height));
  if (largest_dot == 0) return;
  const int dot = clamp(picture.height / 270, 1, largest_dot);

  const Panel panel{picture, dot * legend_margin, picture.height - dot * (legend_margin + panel_height), dot};
  panel.fill(0, 0, width, panel_height, panel_color);
  panel.write(legend_margin, legend_margin, name);
  for (int x = 0; x < bar; ++x) {
    const double value = std::lerp(scale.low(), scale.high(), double(x) / (bar - 1));
    panel.fill(legend_margin + x, legend_margin + line_height, 1, bar_height, scale.color_of(value));
  }
  const int last_line = legend_margin + line_height + bar_height + 3;
  panel.write(legend_margin, last_line, low);
  panel.write(legend_margin + bar - width_of(high), last_line, high);
}

std::string legend_in_words(const ColorScale& scale) {
  const auto [low, high] = limits_of(scale);
  return fmt::format("{} from {} to {}", scale.quantity(), low, high);
}

}  // namespace pliant::render
