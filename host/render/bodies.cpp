#include "render/bodies.hpp"

#include <tbb/parallel_invoke.h>

#include <algorithm>
#include <utility>

#include "render/quantity.hpp"
#include "surface/method.hpp"

namespace pliant::render {
namespace {

/// In spacings. Above √½, no line of sight passes between the rows of a cubic lattice.
constexpr double sphere_radius = 0.75;

/// The weight of a sphere's own normal beside the solid's. It leaves a fine grain, and shades lone points.
constexpr double grain = 0.07;

/// In stage radii. Points beyond it are far smaller than a pixel.
constexpr double farthest_point = 1e4;

constexpr double brightest_albedo = 0.78;
constexpr double gloss = 0.16;

/// In stage radii: how far above a triangle rays to the light start, to clear its rounding error.
constexpr double clearance = 1e-4;

/// Cloth and thin rods bend much further between two triangles than a solid's skin does, so only their folds
/// of over 60° are sharp.
constexpr double fold_cosine = 0.5;

/// In pixels. A thinner rod would break up into dots.
constexpr double thinnest_rod = 1.2;

/// About how many spacings below a solid's face a spot of this density lies. Lighting a pit between spheres
/// from its mouth keeps it from showing as a black speck.
double pit_depth(double density) { return 4 * clamp(density - 0.45, 0.0, 0.5); }

double crease_cosine_of(const BodyRecord& body) {
  return body.form() == BodyForm::sheet || surface::has_ellipsoids(body) ? fold_cosine
                                                                         : MeshShading::usual_crease_cosine;
}

/// Paler than the skin, or darker where the skin is pale itself.
Color crack_color(const Color& skin) {
  return smallest(skin) > 0.5 ? 0.45 * skin : mix(skin, splat(1.0), 0.3);
}

}  // namespace

Bodies::Bodies(const RecordedRun& run, int frame, const Stage& stage)
    : center_(stage.center), scale_(1 / stage.radius), colors_(stage.colors ? &*stage.colors : nullptr) {
  const std::vector<BodyRecord>& records = run.record().bodies;
  const auto plain_color = [&](std::size_t body) {
    return colors_ != nullptr ? neutral_color : from_srgb(records[body].color);
  };
  const double pixel_size = stage.camera.pixel_angle * length(stage.camera.eye - stage.center);
  std::vector<Points> points(records.size());
  std::vector<SphereGroup> groups;
  for (std::size_t body = 0; body < records.size(); ++body) {
    if (run.form_of(body) != BodyForm::points) {
      add_form(run.read_points(body, frame), records[body], plain_color(body), stage.camera);
    } else {
      const std::optional<RenderMesh> mesh = run.read_surface(body, frame, thinnest_rod * pixel_size);
      if (!mesh || colors_ != nullptr) points[body] = points_of(run.read_points(body, frame));
      if (mesh) add_skins(*mesh, records[body], plain_color(body), std::exchange(points[body], {}));
    }
    groups.push_back({points[body].positions, float(sphere_radius * scale_ * records[body].spacing)});
  }
  const auto blur_bodies = [&] {
    for (std::size_t body = 0; body < records.size(); ++body) {
      const double spacing = records[body].spacing;
      clouds_.push_back({plain_color(body), spacing, std::move(points[body].values),
                         DensityField(points[body].positions, scale_ * spacing)});
    }
  };
  tbb::parallel_invoke(blur_bodies, [&] { spheres_ = ShapeSet(groups); });
}

Bodies::Points Bodies::points_of(const BodyFrame& frame) const {
  const auto values = colors_ != nullptr ? values_of(frame, colors_->quantity()) : std::nullopt;
  Points points;
  points.positions.reserve(frame.positions.size());
  for (std::size_t index = 0; index < frame.positions.size(); ++index) {
    const Vec3d point = scaled(vector_of(frame.positions[index]));
    if (largest(abs(point)) >= farthest_point) continue;
    points.positions.push_back(cast<float>(point));
    if (values) points.values.push_back((*values)[index]);
  }
  return points;
}

// The cracks are a mesh apart, so that no normal is smoothed across their edges.
void Bodies::add_skins(const RenderMesh& mesh, const BodyRecord& about, const Color& color,
                       const Points& points) {
  std::vector<Vec3f> vertices;
  vertices.reserve(mesh.positions.size());
  for (const auto& [x, y, z] : mesh.positions) vertices.push_back(cast<float>(scaled(Vec3d{x, y, z})));
  for (const bool is_crack : {false, true}) {
    std::vector<Triangle> faces;
    for (std::size_t face = 0; face < mesh.triangles.size(); ++face) {
      if (is_crack == (!mesh.cracks.empty() && mesh.cracks[face] != 0)) faces.push_back(mesh.triangles[face]);
    }
    if (faces.empty()) continue;
    skins_.push_back({is_crack ? crack_color(color) : color,
                      MeshShading(vertices, faces, crease_cosine_of(about)), ShapeSet(vertices, faces),
                      std::nullopt});
    if (!points.values.empty()) skins_.back().values.emplace(points.positions, points.values);
  }
}

void Bodies::add_form(const BodyFrame& frame, const BodyRecord& about, const Color& color,
                      const Camera& camera) {
  std::vector<Vec3f> vertices;
  vertices.reserve(frame.positions.size());
  for (const auto& position : frame.positions) vertices.push_back(cast<float>(scaled(vector_of(position))));
  std::vector<float> values;
  if (colors_ != nullptr) values = values_of(frame, colors_->quantity()).value_or(values);

  if (about.form() == BodyForm::strands) {
    hairs_.push_back({color,
                      Strands(vertices, polylines_of(frame), scale_ * about.radius, scaled(camera.eye),
                              camera.pixel_angle),
                      std::move(values)});
    return;
  }
  skins_.push_back(
      {color, MeshShading(vertices, frame.faces, crease_cosine_of(about)), ShapeSet(vertices, frame.faces)});
  if (values.empty()) return;
  for (const auto& [a, b, c] : frame.faces)
    skins_.back().corner_values.push_back({values[a], values[b], values[c]});
}

std::optional<Surface> Bodies::nearest(const Ray& ray, double reach) const {
  const Ray inner = scaled(ray);
  std::optional<ShapeHit> hit = spheres_.nearest(inner, scale_ * reach);
  const auto is_nearer = [&](const ShapeSet& shapes) {
    const std::optional<ShapeHit> nearer = shapes.nearest(inner, hit ? hit->distance : scale_ * reach);
    if (nearer) hit = nearer;
    return nearer.has_value();
  };
  const Skin* first_skin = nullptr;
  for (const Skin& skin : skins_) {
    if (is_nearer(skin.triangles)) first_skin = &skin;
  }
  const Hair* first_hair = nullptr;
  for (const Hair& hair : hairs_) {
    if (is_nearer(hair.strands.segments())) first_hair = &hair;
  }
  if (!hit) return std::nullopt;
  if (first_hair != nullptr) return surface_of(*first_hair, inner, *hit);
  return first_skin != nullptr ? surface_of(*first_skin, inner, *hit)
                               : surface_of(clouds_[hit->group], inner, *hit);
}

bool Bodies::blocks(const Ray& ray, double reach) const {
  const Ray inner = scaled(ray);
  const auto in_the_way = [&](const Skin& skin) { return skin.triangles.blocks(inner, scale_ * reach); };
  const auto crossed = [&](const Hair& hair) {
    return hair.strands.segments().blocks(inner, scale_ * reach);
  };
  return spheres_.blocks(inner, scale_ * reach) || std::ranges::any_of(skins_, in_the_way) ||
         std::ranges::any_of(hairs_, crossed);
}

Color Bodies::albedo_of(double value) const { return brightest_albedo * colors_->color_of(value); }

Surface Bodies::surface_of(const Cloud& cloud, const Ray& inner, const ShapeHit& hit) const {
  const DensityField::Value field = cloud.density.at(inner.at(hit.distance));
  return {
      .distance = hit.distance / scale_,
      .normal = normalized(field.outward + grain * hit.normal),
      .albedo = cloud.values.empty() ? brightest_albedo * cloud.color : albedo_of(cloud.values[hit.element]),
      .gloss = gloss,
      .roughness = cloud.spacing * (1 + pit_depth(field.density))};
}

Surface Bodies::surface_of(const Skin& skin, const Ray& inner, const ShapeHit& hit) const {
  const auto [normal, bulge] = skin.shading.smoothed(hit, inner.direction);
  Color albedo = brightest_albedo * skin.color;
  if (skin.values) albedo = albedo_of(skin.values->at(cast<float>(inner.at(hit.distance))));
  if (!skin.corner_values.empty()) {
    const auto& [a, b, c] = skin.corner_values[hit.element];
    albedo = albedo_of(dot(hit.weights, Vec3d{a, b, c}));
  }
  return {.distance = hit.distance / scale_,
          .normal = normal,
          .albedo = albedo,
          .gloss = gloss,
          .roughness = (clearance + bulge) / scale_};
}

Surface Bodies::surface_of(const Hair& hair, const Ray& inner, const ShapeHit& hit) const {
  const Strands::Spot spot = hair.strands.spot_at(hit, inner.direction);
  return {.distance = hit.distance / scale_,
          .normal = spot.normal,
          .albedo = hair.values.empty() ? brightest_albedo * hair.color
                                        : albedo_of(hair.strands.value_at(hit, hair.values)),
          .gloss = spot.roundness * gloss,
          .roughness = (clearance + spot.bulge) / scale_};
}

}  // namespace pliant::render
