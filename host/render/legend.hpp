#pragma once

#include <string>

#include "render/color_scale.hpp"
#include "render/picture.hpp"

namespace pliant::render {

/// Paints the quantity's name, its colours and its limits into the bottom left corner, unless they would take
/// over half of the picture's width or a quarter of its height.
void draw_legend(const ColorScale& scale, Picture& picture);

/// "speed from 0 to 2.5".
std::string legend_in_words(const ColorScale& scale);

}  // namespace pliant::render
