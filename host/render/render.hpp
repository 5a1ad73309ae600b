#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "pliant/error.hpp"

namespace pliant {

struct RenderOptions {
  int width = 960;
  int height = 540;
  int samples = 4;  ///< camera rays per pixel; the rays for shadows and sky light grow with it
  std::optional<int> first_frame;
  std::optional<int> last_frame;
  std::optional<double> azimuth;    ///< degrees about y: 0 looks from +z and 90 from +x
  std::optional<double> elevation;  ///< degrees above the horizon
  double zoom = 1;
  std::optional<std::string> color;            ///< the quantity to colour by
  std::optional<std::array<double, 2>> range;  ///< its values at the ends of the colour map
  std::optional<std::string> positions;        ///< the attribute at which points are drawn
  bool points = false;                         ///< draw points even where there is a surface
};

/// The pictures that one call drew.
struct Drawing {
  int pictures = 0;
  int first_frame = 0;
  int last_frame = 0;
  std::string legend;  ///< "speed from 0 to 2.5", or empty if bodies have their own colours
  std::vector<std::string> warnings;
};

/// The folder is a run, but has no frame files to draw.
class NoFrames : public InputError {
 public:
  using InputError::InputError;
};

/// Draws a run's frames to preview/frame_0000.png and so on. `progress`, which may be empty, is called before
/// the first picture and after each. Throws InputError for a bad option or a folder with nothing to draw, and
/// RunError if memory or disk gives out.
Drawing render_run(const std::filesystem::path& folder, const RenderOptions& options,
                   const std::function<void(int done, int total)>& progress);

}  // namespace pliant
