#include <fmt/format.h>

#include <limits>

#include "cli/commands.hpp"
#include "io/layout.hpp"
#include "render/render.hpp"
#include "run/threads.hpp"

namespace pliant::cli {
namespace {

ExitStatus render(const Arguments& arguments, Console& console) {
  constexpr int most = std::numeric_limits<int>::max();
  RenderOptions options;
  options.width = arguments.integer("width", 1, most).value_or(options.width);
  options.height = arguments.integer("height", 1, most).value_or(options.height);
  options.samples = arguments.integer("samples", 1, most).value_or(options.samples);
  options.first_frame = arguments.integer("first", 0, most);
  options.last_frame = arguments.integer("last", 0, most);
  options.azimuth = arguments.number("azimuth");
  options.elevation = arguments.number("elevation");
  options.zoom = arguments.number("zoom").value_or(options.zoom);

  const std::filesystem::path folder = arguments.operand();
  const int count = Threads(thread_count(arguments)).run([&] {
    return render_run(folder, options, [&console](int done, int total) {
      console.progress(double(done) / total, fmt::format("picture {}/{}", done, total), done, "pictures");
    });
  });
  console.note(fmt::format("Wrote {} picture{} to {}", count, count == 1 ? "" : "s",
                           (folder / preview_folder_name).string()));
  return success;
}

}  // namespace

Command render_command() {
  return {"render",
          "OUT",
          "Draw preview pictures of a run",
          {quiet_option(),
           {"Picture", "width", "N", "In pixels (default: 960)"},
           {"Picture", "height", "N", "In pixels (default: 540)"},
           {"Picture", "samples", "N", "Rays per pixel (default: 4; 16 is smooth)"},
           {"Frames", "first", "N", "The first frame to draw"},
           {"Frames", "last", "N", "The last frame to draw"},
           {"Camera", "azimuth", "DEGREES", "About y: 0 looks from +z and 90 from +x (default: automatic)"},
           {"Camera", "elevation", "DEGREES", "Above the horizon (default: automatic)"},
           {"Camera", "zoom", "FACTOR", "Over 1 is closer (default: 1)"},
           threads_option()},
          render};
}

}  // namespace pliant::cli
