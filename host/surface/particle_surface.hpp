#pragma once

#include "pliant/frame.hpp"
#include "surface/options.hpp"
#include "surface/surfacer.hpp"

namespace pliant::surface {

/// The closed surface around points that were sampled `spacing` metres apart. It does not depend on the
/// number of threads. Throws InputError for a point that is not finite or is absurdly far away.
Surface particle_surface(const BodyFrame& points, double spacing, const ShapeOptions& options);

}  // namespace pliant::surface
