#pragma once

#include "io/frame_files.hpp"
#include "surface/cracks/crack_surfacer.hpp"

namespace pliant::surface {

/// The surfacer of a body in an output folder. `frames` should be all that it has, as a crack stays open from
/// the first frame that shows it and is smoothed as it is in the last. Throws InputError, naming the file, if
/// one is missing or damaged.
CrackSurfacer recorded_cracks(const FrameFiles& frames, double spacing, const CrackOptions& options);

}  // namespace pliant::surface
