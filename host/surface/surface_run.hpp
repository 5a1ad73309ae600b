#pragma once

// Makes the surfaces of an output folder. The run need not have finished.

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "surface/options.hpp"
#include "surface/surfacer.hpp"

namespace pliant::surface {

struct RunOptions {
  std::optional<std::string> format;  ///< one of surface_formats; the first if absent
  std::vector<std::string> bodies;    ///< all if empty
  std::optional<int> first_frame, last_frame;
  ShapeOptions shape;
  std::optional<double> stretch;  ///< in place of each body's own
  std::optional<int> tether;
  std::vector<std::string> chosen_shape_options;  ///< the names of those that the user gave
};

struct BodyReport {
  std::string name;
  std::string skipped;  ///< why the body got no surfaces, or empty
  std::vector<std::string>
      warnings;  ///< about options that did not apply to it, or a lesser way of meshing it
  int surfaces = 0;
  Tally tally;  ///< summed over the surfaces
};

/// Writes a surface for each chosen body and frame file, and calls progress(done, total) before the first and
/// after each. Bad options and files in the way are InputErrors, found before anything is written, and so is
/// a damaged frame when it is reached. A failed write is a RunError.
std::vector<BodyReport> surface_run(const std::filesystem::path& folder, const RunOptions& options,
                                    const std::function<void(int, int)>& progress);

}  // namespace pliant::surface
