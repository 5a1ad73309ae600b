#pragma once

#include <optional>
#include <vector>

#include "io/run_record.hpp"
#include "render/camera.hpp"
#include "render/color_scale.hpp"
#include "render/prop.hpp"
#include "render/render.hpp"
#include "render/subject.hpp"

namespace pliant::render {

/// All that is settled once for a whole run, so that nothing flickers from frame to frame.
struct Stage {
  Camera camera;
  Vec3d center{};             ///< of what the camera frames
  double radius = 0;          ///< of the same: the scale of every other length in the picture
  double finest_spacing = 0;  ///< between the points of any body
  Vec3d towards_light{};
  std::vector<Prop> props;
  std::optional<ColorScale> colors;  ///< or each body has its own colour
};

Stage set_stage(const RunRecord& record, const std::vector<Moment>& subject, const RenderOptions& options);

}  // namespace pliant::render
