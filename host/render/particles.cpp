#include "render/particles.hpp"

#include <tbb/parallel_invoke.h>

namespace pliant::render {
namespace {

/// In spacings. Above √½, no line of sight passes between the rows of a cubic lattice.
constexpr double sphere_radius = 0.75;

/// The weight of a sphere's own normal beside the solid's. It leaves a fine grain, and shades lone points.
constexpr double grain = 0.07;

/// In stage radii. Points beyond it are far smaller than a pixel.
constexpr double farthest = 1e4;

constexpr double brightest_albedo = 0.78;
constexpr double gloss = 0.16;

/// About how many spacings below a solid's face a spot of this density lies. Lighting a pit between spheres
/// from its mouth keeps it from showing as a black speck.
double pit_depth(double density) { return 4 * clamp(density - 0.45, 0.0, 0.5); }

}  // namespace

Particles::Particles(const RecordedRun& run, int frame, const Stage& stage)
    : center_(stage.center), scale_(1 / stage.radius) {
  const std::vector<BodyRecord>& records = run.record().bodies;
  std::vector<std::vector<Vec3f>> points(records.size());
  std::vector<SphereGroup> groups;
  for (std::size_t body = 0; body < records.size(); ++body) {
    const Positions positions = run.read_positions(body, frame);
    points[body].reserve(positions.size());
    for (const auto& position : positions) {
      const Vec3d point = scaled(vector_of(position));
      if (largest(abs(point)) < farthest) points[body].push_back(cast<float>(point));
    }
    groups.push_back({points[body], float(sphere_radius * scale_ * records[body].spacing)});
  }
  const auto blur_bodies = [&] {
    for (std::size_t body = 0; body < records.size(); ++body) {
      const double spacing = records[body].spacing;
      bodies_.push_back({brightest_albedo * from_srgb(records[body].color), spacing,
                         DensityField(points[body], scale_ * spacing)});
    }
  };
  tbb::parallel_invoke(blur_bodies, [&] { spheres_ = ShapeSet(groups); });
}

std::optional<Surface> Particles::nearest(const Ray& ray, double reach) const {
  const Ray inner = scaled(ray);
  const std::optional<ShapeHit> hit = spheres_.nearest(inner, scale_ * reach);
  if (!hit) return std::nullopt;
  const Body& body = bodies_[hit->group];
  const DensityField::Value field = body.density.at(inner.at(hit->distance));
  return Surface{.distance = hit->distance / scale_,
                 .normal = normalized(field.outward + grain * hit->normal),
                 .albedo = body.albedo,
                 .gloss = gloss,
                 .roughness = body.spacing * (1 + pit_depth(field.density))};
}

}  // namespace pliant::render
