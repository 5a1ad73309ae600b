#pragma once

#include <filesystem>
#include <functional>
#include <optional>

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
};

/// Draws a run's frames to preview/frame_0000.png and so on, and returns the number of pictures. `progress`,
/// which may be empty, is called before the first picture and after each. Throws InputError for a bad option
/// or a folder with nothing to draw, and RunError if memory or disk gives out.
int render_run(const std::filesystem::path& folder, const RenderOptions& options,
               const std::function<void(int done, int total)>& progress);

}  // namespace pliant
