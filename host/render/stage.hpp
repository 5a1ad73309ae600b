#pragma once

#include <vector>

#include "io/run_record.hpp"
#include "render/camera.hpp"
#include "render/render.hpp"
#include "render/subject.hpp"

namespace pliant::render {

enum class Finish {
  solid,       ///< opaque. A plane is seen only from its open side, and hides no light but close to it
  shadowless,  ///< opaque, but it would put the material in the dark, so light passes through
  glass,       ///< it would hide the material, so it is a faint tint and an outline
  outline,     ///< the edges alone
};

/// A collider or a part of the domain.
struct Prop {
  Primitive shape;
  Motion motion;
  Finish finish = Finish::solid;
};

/// All that is settled once for a whole run, so that nothing flickers from frame to frame.
struct Stage {
  Camera camera;
  Vec3d center{};     ///< of what the camera frames
  double radius = 0;  ///< of the same: the scale of every other length in the picture
  Vec3d towards_light{};
  std::vector<Prop> props;  ///< at time 0
};

Stage set_stage(const RunRecord& record, const std::vector<Moment>& subject, const RenderOptions& options);

}  // namespace pliant::render
