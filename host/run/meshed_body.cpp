#include "run/meshed_body.hpp"

#include <fmt/core.h>

#include "geometry/fill_shape.hpp"
#include "geometry/tet_quality.hpp"
#include "pliant/error.hpp"
#include "solvers/lagrangian/element.hpp"

namespace pliant {

double expected_elements(const BodyDescription& body) { return estimate_tet_count(body.shape, body.spacing); }

FilledShape mesh_shape(const SceneDescription& scene, std::size_t index) {
  const BodyDescription& body = scene.bodies[index];
  try {
    FilledShape filled = fill_shape(body.shape, body.spacing);
    // A user's own vertices stay where they were put.
    if (!body.shape.tets) round_out_slivers(filled.mesh);
    order_tets_by_place(filled.mesh);
    return filled;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: body '{}': {}", body.location, body.name, error.what()));
  }
}

void place_vertices(const TetMesh& mesh, double cell_size, Body& body) {
  body.positions = mesh.vertices;
  body.tets = mesh.tets;
  body.volumes.assign(mesh.vertices.size(), 0);
  for (const Tet& tet : mesh.tets) {
    body.tet_volumes.push_back(mesh.volume_of(tet));
    body.tet_shares.push_back(mpm::sliver_share(mpm::rest_edges(body, body.tet_shares.size(), cell_size)));
    for (const int vertex : tet) body.volumes[vertex] += body.tet_volumes.back() / 4;
  }
  body.point_volume = max(std::ranges::max(body.volumes), std::ranges::max(body.tet_volumes));
}

double covered_share(const TetMesh& mesh, const SeedFilter& filter, const Shape& own) {
  std::vector<Vec3d> centers;
  centers.reserve(mesh.tets.size());
  for (const Tet& tet : mesh.tets) centers.push_back(mesh.center_of(tet));
  const std::vector<char> covered = filter.covered(centers, 0, &own);
  double within = 0;
  for (std::size_t e = 0; e < covered.size(); ++e)
    within += covered[e] != 0 ? mesh.volume_of(mesh.tets[e]) : 0;
  return within / volume(mesh);
}

}  // namespace pliant
