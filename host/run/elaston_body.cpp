#include "run/elaston_body.hpp"

#include <fmt/format.h>

#include "pliant/error.hpp"
#include "run/seeding.hpp"

namespace pliant {

void place_matter(const BodyDescription& described, Body& body) {
  elastons::MaterialPoints points = material_points(described.parts, described.spacing);
  if (points.positions.empty()) {
    throw InputError(fmt::format("{}: body '{}' is empty: no material was found at a spacing of {:g} m",
                                 described.location, described.name, described.spacing));
  }
  // The nearest to its own law, for the stress in its frames.
  body.material.elasticity = Elasticity::corotated;
  body.point_volume = std::pow(described.spacing, 3);
  body.positions = std::move(points.positions);
  body.volumes = std::move(points.volumes);
  body.matter = std::make_shared<const elastons::Matter>(
      elastons::Matter{std::move(points.spreads), std::move(points.links), described.resolution});
}

double covered_matter_share(const SceneDescription& scene, const Body& body) {
  SceneDescription unbladed = scene;
  std::erase_if(unbladed.colliders, [](const ColliderDescription& collider) { return collider.cuts; });
  return double(std::ranges::count(SeedFilter(unbladed).covered(body.positions, 0), 1)) /
         double(body.positions.size());
}

}  // namespace pliant
