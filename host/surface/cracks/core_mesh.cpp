#include "surface/cracks/core_mesh.hpp"

#include <numeric>
#include <utility>

#include "surface/cracks/particle_tets.hpp"
#include "surface/cracks/stitching.hpp"

namespace pliant::surface {

CoreMesh make_core_mesh(RestShape shape, double spacing) {
  CoreMesh body;
  if (shape.tets.empty()) {
    body = fill_around_particles(shape, spacing);
  } else {
    body.mesh = {shape.points, std::move(shape.tets)};
    body.cores.resize(shape.points.size());
    std::iota(body.cores.begin(), body.cores.end(), 0);
    body.remark = std::move(shape.remark);
    if (shape.skin.mesh.vertices.empty()) {
      body.skin = std::move(shape.skin.mesh.faces);
      body.uvs = std::move(shape.skin.uvs);
    }
  }
  if (body.skin.empty()) stitch_on_skin(body, shape.skin);
  for (Vec3d& vertex : body.mesh.vertices) vertex = shape.center + shape.axes * vertex;
  body.particles = std::move(shape.points);
  return body;
}

}  // namespace pliant::surface
