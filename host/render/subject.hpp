#pragma once

#include <vector>

#include "render/recorded_run.hpp"

namespace pliant::render {

/// A sample of the material at one time.
struct Moment {
  double time = 0;
  std::vector<Vec3d> points;
};

/// Where the material is over a whole run: some points of every body from frames spread over the run, less
/// the strays. Each body counts alike however many points it has.
std::vector<Moment> sample_subject(const RecordedRun& run);

}  // namespace pliant::render
