#include "render/tracer.hpp"

namespace pliant::render {
namespace {

constexpr Color key_light{0.98, 0.92, 0.83};
constexpr Color sky_above{0.39, 0.43, 0.50};
constexpr Color sky_below{0.26, 0.255, 0.25};
constexpr Color fill_light{0.07, 0.07, 0.07};
constexpr Color background_top{0.075, 0.092, 0.125};
constexpr Color background_bottom{0.135, 0.158, 0.20};
constexpr Color glass_color{0.62, 0.72, 0.82};

/// In stage radii. Nearer things hide more of the sky, as each ray looks only a share of this far.
constexpr double longest_sky_reach = 0.9;

/// Blinn's highlight, with the exponent 32.
double highlight(const Vec3d& normal, const Vec3d& towards_light, const Vec3d& towards_eye) {
  const Vec3d halfway = towards_light + towards_eye;
  const double alignment = dot(normal, halfway);
  if (alignment <= 0) return 0;
  return square(square(square(square(square(alignment) / dot(halfway, halfway)))));
}

}  // namespace

Tracer::Tracer(const RecordedRun& run, int frame, const Stage& stage, int samples_per_pixel)
    : stage_(stage),
      bodies_(run, frame, stage),
      scenery_(stage, run.record().time_of(frame)),
      pattern_(samples_per_pixel, stage.towards_light) {}

Pixel Tracer::trace(int x, int y) const {
  const std::span<const Sample> samples = pattern_.at(x, y);
  const double share = 1.0 / double(samples.size());
  const Color background = mix(background_top, background_bottom, (y + 0.5) / camera().height);
  Pixel pixel;
  for (const Sample& sample : samples) {
    const Ray ray = camera().ray_through(x + sample.x, y + sample.y);
    const std::optional<Surface> prop = scenery_.nearest(ray);
    const std::optional<Surface> material = bodies_.nearest(ray, prop ? prop->distance : infinity);
    const std::optional<Surface>& surface = material ? material : prop;

    const double glass = scenery_.glass_cover(ray, surface ? surface->distance : infinity);
    const double haze = surface ? surface->haze : 1;
    pixel.unshadowed = pixel.unshadowed + share * mix(haze * background, glass_color, glass);
    if (!surface) continue;
    Layer& layer = pixel.layers[material ? 1 : 0];
    add_light(ray, *surface, share * (1 - glass) * (1 - haze), pixel, layer);
    add_visibility(ray, *surface, sample, layer);
  }
  for (Layer& layer : pixel.layers) {
    if (layer.hits == 0) continue;
    for (Vec3d* sum : {&layer.albedo, &layer.position, &layer.normal}) *sum = (1.0 / layer.hits) * *sum;
  }
  return pixel;
}

void Tracer::add_light(const Ray& ray, const Surface& surface, double weight, Pixel& pixel,
                       Layer& layer) const {
  const Vec3d& normal = surface.normal;
  const double shine =
      surface.gloss > 0 ? surface.gloss * highlight(normal, stage_.towards_light, -ray.direction) : 0;
  const Color key =
      max(0.0, dot(normal, stage_.towards_light)) * times(key_light, surface.albedo + splat(shine));
  const Color sky = times(mix(sky_below, sky_above, 0.5 + 0.5 * normal.y), surface.albedo);
  const Color fill = max(0.0, -dot(normal, ray.direction)) * times(fill_light, surface.albedo);

  pixel.unshadowed = pixel.unshadowed + weight * fill;
  layer.under_key = layer.under_key + weight * key;
  layer.under_sky = layer.under_sky + weight * sky;
  layer.albedo = layer.albedo + surface.albedo;
  layer.position = layer.position + surface.distance * ray.direction;
  layer.normal = layer.normal + normal;
  ++layer.hits;
}

void Tracer::add_visibility(const Ray& ray, const Surface& surface, const Sample& sample,
                            Layer& layer) const {
  const Vec3d origin = ray.at(surface.distance) + surface.roughness * surface.normal;
  if (dot(surface.normal, stage_.towards_light) > 0) {
    const Ray to_light{origin, sample.towards_light};
    const bool blocked = scenery_.blocks_key_light(to_light) || bodies_.blocks(to_light, infinity);
    layer.key.add({blocked ? 0.0 : 1.0, 1}, 1);
  }
  const Ray to_sky{origin, frame_around(surface.normal) * sample.towards_sky};
  const double reach = longest_sky_reach * stage_.radius * sample.sky_reach;
  const bool blocked = scenery_.blocks_sky(to_sky, reach) || bodies_.blocks(to_sky, reach);
  layer.sky.add({blocked ? 0.0 : 1.0, 1}, 1);
}

}  // namespace pliant::render
