#pragma once

#include <optional>

#include "render/color_scale.hpp"
#include "render/recorded_run.hpp"
#include "render/render.hpp"

namespace pliant::render {

/// The one scale that serves the whole run, or nothing if bodies keep their own colours. Throws InputError if
/// no body has the quantity.
std::optional<ColorScale> choose_color_scale(const RecordedRun& run, const RenderOptions& options);

}  // namespace pliant::render
