#include "surface/body_surfacer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/layout.hpp"
#include "io/mesh_check.hpp"
#include "pliant/error.hpp"
#include "surface/cracks/recorded_cracks.hpp"
#include "surface/ellipsoid_surface.hpp"
#include "surface/particle_surface.hpp"
#include "surface/tubes.hpp"

namespace pliant::surface {
namespace {

Surface finite_surface(RenderMesh mesh) {
  if (!is_finite(mesh)) throw InputError("it is damaged: a value is not finite");
  return {std::move(mesh), {}};
}

}  // namespace

BodySurfacer::BodySurfacer(const BodyRecord& body, const FrameFiles& files, Method method,
                           const ShapeOptions& shape, const CrackOptions& cracks)
    : body_(body), files_(files), method_(method), shape_(shape) {
  if (method == Method::fragments) fragments_.emplace(files.folder());
  if (method == Method::cracks) cracks_ = recorded_cracks(files, body.spacing, cracks);
  if (method == Method::faces && body.has_uvs)
    faces_ = FaceSurfacer(read_uv_file(files.folder() / uv_file_name));
}

Surface BodySurfacer::surface(int frame) {
  const BodyFrame points = files_.read(frame);
  try {
    if (fragments_) return {fragments_->surface(points), {}};
    if (cracks_) return {cracks_->surface(frame, points), {}};
    if (method_ == Method::faces) return finite_surface(faces_.surface(points));
    if (method_ == Method::tubes) return finite_surface(tubes_around(points, body_.radius));
    if (method_ == Method::ellipsoids) return ellipsoid_surface(points, body_.spacing, shape_);
    // Droplets must reach each other among the coarse points too, or the body would be hollow.
    return particle_surface(points, std::max(body_.spacing, 0.7 * body_.interior_spacing.value_or(0)),
                            shape_);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("cannot make a surface of {}: {}", files_.file(frame).string(), error.what()));
  }
}

}  // namespace pliant::surface
