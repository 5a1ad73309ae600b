#pragma once

#include "render/bodies.hpp"
#include "render/pixel.hpp"
#include "render/sample_pattern.hpp"
#include "render/scenery.hpp"
#include "render/stage.hpp"

namespace pliant::render {

/// Lights one frame with a soft key light, the sky and a weak fill from the camera.
class Tracer {
 public:
  Tracer(const RecordedRun& run, int frame, const Stage& stage, int samples_per_pixel);

  const Camera& camera() const { return stage_.camera; }

  /// The pixel may lie outside the picture.
  Pixel trace(int x, int y) const;

 private:
  void add_light(const Ray& ray, const Surface& surface, double weight, Pixel& pixel, Layer& layer) const;
  void add_visibility(const Ray& ray, const Surface& surface, const Sample& sample, Layer& layer) const;

  const Stage& stage_;
  Bodies bodies_;
  Scenery scenery_;
  SamplePattern pattern_;
};

}  // namespace pliant::render
