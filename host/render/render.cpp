#include "render/render.hpp"

#include <cmath>
#include <new>
#include <string>
#include <vector>

#include "io/layout.hpp"
#include "pliant/error.hpp"
#include "render/color_range.hpp"
#include "render/exposure.hpp"
#include "render/legend.hpp"
#include "render/recorded_run.hpp"
#include "render/stage.hpp"
#include "render/subject.hpp"

namespace pliant {
namespace {

void require(bool condition, const char* message) {
  if (!condition) throw InputError(message);
}

template <class T>
bool within(T value, T low, T high) {
  return value >= low && value <= high;
}

void check_options(const RenderOptions& options) {
  require(within(options.width, 1, 8192), "--width must be from 1 to 8192");
  require(within(options.height, 1, 8192), "--height must be from 1 to 8192");
  require(within(options.samples, 1, 1024), "--samples must be from 1 to 1024");
  require(within(options.zoom, 0.01, 1000.0), "--zoom must be from 0.01 to 1000");
  require(within(options.azimuth.value_or(0), -3600.0, 3600.0),
          "--azimuth must be from -3600 to 3600 degrees");
  require(within(options.elevation.value_or(0), -90.0, 90.0), "--elevation must be from -90 to 90 degrees");
  require(options.first_frame.value_or(0) >= 0, "--first must not be negative");
  require(options.last_frame.value_or(0) >= 0, "--last must not be negative");
  if (options.range) {
    const auto [low, high] = *options.range;
    require(options.color.has_value(), "--range needs --color");
    require(low < high && std::isfinite(high - low), "--range must go from a lower number to a higher one");
  }
}

std::vector<int> chosen_frames(const std::vector<int>& available, const RenderOptions& options) {
  std::vector<int> frames = available;
  std::erase_if(frames, [&](int frame) {
    return !within(frame, options.first_frame.value_or(frame), options.last_frame.value_or(frame));
  });
  if (frames.empty()) {
    throw InputError("no frame lies between --first and --last: this run's frames go from " +
                     std::to_string(available.front()) + " to " + std::to_string(available.back()));
  }
  return frames;
}

std::filesystem::path make_preview_folder(const std::filesystem::path& folder) {
  std::filesystem::path previews = folder / preview_folder_name;
  std::error_code error;
  std::filesystem::create_directories(previews, error);
  if (error) throw InputError("cannot create " + previews.string() + ": " + error.message());
  return previews;
}

}  // namespace

Drawing render_run(const std::filesystem::path& folder, const RenderOptions& options,
                   const std::function<void(int done, int total)>& progress) try {
  check_options(options);
  const render::RecordedRun run(folder, options);
  const std::vector<int> frames = chosen_frames(run.frames(), options);
  const std::optional<render::ColorScale> colors = render::choose_color_scale(run, options);
  const std::filesystem::path previews = make_preview_folder(folder);
  const int total = static_cast<int>(frames.size());
  if (progress) progress(0, total);

  render::Stage stage = render::set_stage(run.record(), render::sample_subject(run), options);
  stage.colors = colors;
  for (int index = 0; index < total; ++index) {
    const render::Tracer tracer(run, frames[index], stage, options.samples);
    render::Picture picture = render::expose(tracer);
    if (colors) render::draw_legend(*colors, picture);
    render::write_png(previews / frame_file_name(frames[index], "png"), picture);
    if (progress) progress(index + 1, total);
  }
  return {total, frames.front(), frames.back(), colors ? render::legend_in_words(*colors) : "",
          run.remarks()};
} catch (const std::bad_alloc&) {
  throw RunError("there is not enough memory to draw " + folder.string());
}

}  // namespace pliant
