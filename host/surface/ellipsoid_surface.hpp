#pragma once

#include "pliant/frame.hpp"
#include "surface/options.hpp"
#include "surface/surfacer.hpp"

namespace pliant::surface {

/// The closed surface of pieces of material whose shapes are the frame's `ellipsoid` attribute. It does not
/// depend on the number of threads. Sheets and rods are kept `least_thickness` metres thick, as far as the
/// voxels widened them. Throws InputError for a frame without the attribute, or with a value that is not
/// finite or is absurdly large.
Surface ellipsoid_surface(const BodyFrame& points, double spacing, const ShapeOptions& options,
                          double least_thickness = 0);

}  // namespace pliant::surface
