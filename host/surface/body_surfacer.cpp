#include "surface/body_surfacer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "pliant/error.hpp"
#include "surface/cracks/recorded_cracks.hpp"
#include "surface/particle_surface.hpp"

namespace pliant::surface {

BodySurfacer::BodySurfacer(const BodyRecord& body, const FrameFiles& files, Method method,
                           const ShapeOptions& shape, const CrackOptions& cracks)
    : body_(body), files_(files), shape_(shape) {
  if (method == Method::fragments) fragments_.emplace(files.folder());
  if (method == Method::cracks) cracks_ = recorded_cracks(files, body.spacing, cracks);
}

Surface BodySurfacer::surface(int frame) {
  const BodyFrame points = files_.read(frame);
  try {
    if (fragments_) return {fragments_->surface(points), {}};
    if (cracks_) return {cracks_->surface(frame, points), {}};
    // Droplets must reach each other among the coarse points too, or the body would be hollow.
    return particle_surface(points, std::max(body_.spacing, 0.7 * body_.interior_spacing.value_or(0)),
                            shape_);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("cannot make a surface of {}: {}", files_.file(frame).string(), error.what()));
  }
}

}  // namespace pliant::surface
