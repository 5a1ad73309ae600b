#pragma once

#include <optional>
#include <vector>

#include "render/density_field.hpp"
#include "render/recorded_run.hpp"
#include "render/shape_set.hpp"
#include "render/stage.hpp"
#include "render/surface.hpp"

namespace pliant::render {

/// The bodies in one frame, as overlapping spheres that are shaded like the smooth solid that they sample.
class Particles {
 public:
  Particles(const RecordedRun& run, int frame, const Stage& stage);

  std::optional<Surface> nearest(const Ray& ray, double reach) const;
  bool blocks(const Ray& ray, double reach) const { return spheres_.blocks(scaled(ray), scale_ * reach); }

 private:
  struct Body {
    Color albedo;
    double spacing;
    DensityField density;
  };

  // Spheres and densities are held about the stage's centre and in units of its radius, so that floats serve
  // at any size and place.
  Vec3d scaled(const Vec3d& position) const { return scale_ * (position - center_); }
  Ray scaled(const Ray& ray) const { return {scaled(ray.origin), ray.direction}; }

  Vec3d center_;
  double scale_;
  std::vector<Body> bodies_;
  ShapeSet spheres_;
};

}  // namespace pliant::render
