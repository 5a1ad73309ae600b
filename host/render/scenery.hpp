#pragma once

#include <optional>
#include <vector>

#include "render/markings.hpp"
#include "render/stage.hpp"
#include "render/surface.hpp"

namespace pliant::render {

/// The stage's props at one time.
class Scenery {
 public:
  Scenery(const Stage& stage, double time);

  /// The first opaque prop on a ray from the camera.
  std::optional<Surface> nearest(const Ray& ray) const;

  /// How much of what lies `reach` along a ray from the camera is covered by glass and outlines, from 0 to 1.
  double glass_cover(const Ray& ray, double reach) const;

  bool blocks_key_light(const Ray& ray) const;
  bool blocks_sky(const Ray& ray, double reach) const;

 private:
  Surface surface_of(const Primitive& shape, const Ray& ray, double distance, const Spot& spot) const;
  Surface surface_of(const PlacedProp& prop, const Ray& ray, const ShapeHit& hit) const;

  /// The share of the light along a ray that passes a clear prop.
  double clearness_of_primitive(const PlacedProp& prop, const Ray& ray, double reach) const;
  double clearness_of_mesh(const PlacedProp& prop, const Ray& ray, double reach) const;

  const Stage& stage_;
  double grid_step_;
  std::vector<Primitive> opaque_primitives_;
  std::vector<PlacedProp> opaque_meshes_;
  std::vector<PlacedProp> key_light_blockers_;
  std::vector<PlacedProp> sky_blockers_;
  std::vector<PlacedProp> clear_;
};

}  // namespace pliant::render
