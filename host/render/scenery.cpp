#include "render/scenery.hpp"

#include <algorithm>
#include <cmath>

#include "render/chord.hpp"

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

bool any_entered(const std::vector<PlacedProp>& props, const Ray& ray, double reach) {
  return std::ranges::any_of(props, [&](const PlacedProp& prop) {
    return prop.mesh ? prop.mesh->blocks(prop.in_own_frame(ray), reach)
                     : enters(chord_through(prop.shape, ray), reach);
  });
}

/// `facing` is the cosine between the ray and the normal.
double clearness_of_glass(double facing) { return 1 - glass_tint - glass_rim * square(square(1 - facing)); }

}  // namespace

Scenery::Scenery(const Stage& stage, double time)
    : stage_(stage), grid_step_(std::pow(10.0, std::floor(std::log10(0.7 * stage.radius)))) {
  for (const Prop& prop : stage.props) {
    const PlacedProp placed = prop.at(time);
    const Primitive& shape = placed.shape;
    if (prop.finish == Finish::glass || prop.finish == Finish::outline) {
      clear_.push_back(placed);
      continue;
    }
    if (is_plane(shape) && signed_distance(shape, stage.camera.eye) <= 0) continue;
    if (placed.mesh) {
      opaque_meshes_.push_back(placed);
    } else {
      opaque_primitives_.push_back(shape);
    }
    if (prop.finish == Finish::shadowless) continue;
    const bool ceiling = is_plane(shape) && shape.axes.y.y < -0.5;
    if (!ceiling) sky_blockers_.push_back(placed);
    if (!is_plane(shape)) key_light_blockers_.push_back(placed);
  }
}

std::optional<Surface> Scenery::nearest(const Ray& ray) const {
  const Primitive* first = nullptr;
  double distance = infinity;
  for (const Primitive& shape : opaque_primitives_) {
    const Chord chord = chord_through(shape, ray);
    if (!enters(chord, (1 - tie) * distance)) continue;
    first = &shape;
    distance = chord.enter;
  }
  // A triangle that lies in another prop's face is drawn over it.
  std::optional<Surface> on_mesh;
  for (const PlacedProp& prop : opaque_meshes_) {
    const auto hit = prop.mesh->nearest(prop.in_own_frame(ray), 0, distance + prop.mesh->tolerance());
    if (!hit) continue;
    on_mesh = surface_of(prop, ray, *hit);
    distance = hit->distance;
  }
  if (on_mesh || first == nullptr) return on_mesh;
  return surface_of(*first, ray, distance, Spot(*first, ray, distance, stage_.camera.pixel_angle));
}

Surface Scenery::surface_of(const Primitive& shape, const Ray& ray, double distance, const Spot& spot) const {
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

Surface Scenery::surface_of(const PlacedProp& prop, const Ray& ray, const ShapeHit& hit) const {
  const auto [normal, bulge] = prop.mesh->shading().smoothed(hit, prop.in_own_frame(ray).direction);
  const Spot spot(prop.shape, ray, hit.distance, stage_.camera.pixel_angle, normal);
  Surface surface = surface_of(prop.shape, ray, hit.distance, spot);
  // Lit from the smooth surface, the triangles do not shade each other in steps.
  surface.roughness += prop.mesh->tolerance() + bulge;
  return surface;
}

double Scenery::glass_cover(const Ray& ray, double reach) const {
  double clearness = 1;
  for (const PlacedProp& prop : clear_)
    clearness *= prop.mesh ? clearness_of_mesh(prop, ray, reach) : clearness_of_primitive(prop, ray, reach);
  return 1 - clearness;
}

double Scenery::clearness_of_primitive(const PlacedProp& prop, const Ray& ray, double reach) const {
  const Chord chord = chord_through(prop.shape, ray);
  if (chord.empty()) return 1;
  double clearness = 1;
  for (const double distance : {chord.enter, chord.leave}) {
    if (distance <= 0 || distance > (1 + tie) * reach) continue;
    const Spot spot(prop.shape, ray, distance, stage_.camera.pixel_angle);
    clearness *= 1 - edge_strength * spot.edge_cover();
    if (prop.finish == Finish::glass)
      clearness *= clearness_of_glass(prop.shape.kind == PrimitiveKind::box ? 1 : spot.facing());
  }
  return clearness;
}

double Scenery::clearness_of_mesh(const PlacedProp& prop, const Ray& ray, double reach) const {
  const MeshShading& shading = prop.mesh->shading();
  double clearness = 1;
  prop.for_each_crossing(
      ray, reach + prop.mesh->tolerance(), [&](const ShapeHit& hit, const Vec3d& direction) {
        const Spot spot(prop.shape, ray, hit.distance, stage_.camera.pixel_angle,
                        shading.smoothed(hit, direction).normal);
        clearness *= (1 - edge_strength * spot.edge_cover(shading, hit)) * clearness_of_glass(spot.facing());
        return true;
      });
  return clearness;
}

bool Scenery::blocks_key_light(const Ray& ray) const {
  return any_entered(key_light_blockers_, ray, infinity);
}

bool Scenery::blocks_sky(const Ray& ray, double reach) const {
  return any_entered(sky_blockers_, ray, reach);
}

}  // namespace pliant::render
