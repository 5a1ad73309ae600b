#include "render/scenery.hpp"

#include <algorithm>
#include <cmath>

#include "render/chord.hpp"
#include "render/markings.hpp"

namespace pliant::render {
namespace {

constexpr Color plane_albedo{0.15, 0.175, 0.215};
constexpr Color solid_albedo{0.36, 0.35, 0.34};
constexpr double grid_contrast = 0.45;
constexpr double glass_tint = 0.035;  ///< the cover of each face
constexpr double glass_rim = 0.3;     ///< more cover where a curved face turns away
constexpr double edge_strength = 0.6;

/// Distances that differ by less than this share are equal, so faces that coincide do not flicker.
constexpr double tie = 1e-7;

bool is_plane(const Primitive& shape) { return shape.kind == PrimitiveKind::plane; }

/// A ray that starts inside a shape, as it may from material that has sunk into it, is let out.
bool enters(const Chord& chord, double reach) {
  return !chord.empty() && chord.enter > 0 && chord.enter < reach;
}

bool any_entered(const std::vector<Primitive>& shapes, const Ray& ray, double reach) {
  return std::ranges::any_of(
      shapes, [&](const Primitive& shape) { return enters(chord_through(shape, ray), reach); });
}

}  // namespace

Scenery::Scenery(const Stage& stage, double time)
    : stage_(stage), grid_step_(std::pow(10.0, std::floor(std::log10(0.7 * stage.radius)))) {
  for (const Prop& prop : stage.props) {
    const Primitive shape = moved(prop.shape, prop.motion, time);
    if (prop.finish == Finish::glass || prop.finish == Finish::outline) {
      clear_.push_back({shape, {}, prop.finish});
      continue;
    }
    if (is_plane(shape) && signed_distance(shape, stage.camera.eye) <= 0) continue;
    opaque_.push_back(shape);
    if (prop.finish == Finish::shadowless) continue;
    const bool ceiling = is_plane(shape) && shape.axes.y.y < -0.5;
    if (!ceiling) sky_blockers_.push_back(shape);
    if (!is_plane(shape)) key_light_blockers_.push_back(shape);
  }
}

std::optional<Surface> Scenery::nearest(const Ray& ray) const {
  const Primitive* first = nullptr;
  double distance = infinity;
  for (const Primitive& shape : opaque_) {
    const Chord chord = chord_through(shape, ray);
    if (!enters(chord, (1 - tie) * distance)) continue;
    first = &shape;
    distance = chord.enter;
  }
  if (first == nullptr) return std::nullopt;
  return surface_of(*first, ray, distance);
}

Surface Scenery::surface_of(const Primitive& shape, const Ray& ray, double distance) const {
  const Spot spot(shape, ray, distance, stage_.camera.pixel_angle);
  const Vec3d offset = (1 / stage_.radius) * (ray.at(distance) - stage_.center);
  const double remoteness = square(dot(offset, offset) / 20);
  return {.distance = distance,
          .normal = spot.world_normal(),
          .albedo = (1 + grid_contrast * spot.grid_cover(grid_step_)) *
                    (is_plane(shape) ? plane_albedo : solid_albedo),
          .gloss = is_plane(shape) ? 0 : 0.1,
          .roughness = 1e-5 * stage_.radius,
          .haze = 1 - 1 / (1 + remoteness)};
}

double Scenery::glass_cover(const Ray& ray, double reach) const {
  double clearness = 1;
  for (const Prop& prop : clear_) {
    const Chord chord = chord_through(prop.shape, ray);
    if (chord.empty()) continue;
    for (const double distance : {chord.enter, chord.leave}) {
      if (distance <= 0 || distance > (1 + tie) * reach) continue;
      const Spot spot(prop.shape, ray, distance, stage_.camera.pixel_angle);
      clearness *= 1 - edge_strength * spot.edge_cover();
      if (prop.finish != Finish::glass) continue;
      const double rim = prop.shape.kind == PrimitiveKind::box ? 0 : square(square(1 - spot.facing()));
      clearness *= 1 - glass_tint - glass_rim * rim;
    }
  }
  return 1 - clearness;
}

bool Scenery::blocks_key_light(const Ray& ray) const {
  return any_entered(key_light_blockers_, ray, infinity);
}

bool Scenery::blocks_sky(const Ray& ray, double reach) const {
  return any_entered(sky_blockers_, ray, reach);
}

}  // namespace pliant::render
