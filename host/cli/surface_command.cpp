#include <fmt/format.h>

#include <limits>

#include "cli/commands.hpp"
#include "run/threads.hpp"
#include "surface/surface_run.hpp"

namespace pliant::cli {
namespace {

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

void describe(const surface::BodyReport& report, const std::filesystem::path& folder, Console& console) {
  if (!report.skipped.empty()) {
    console.warn(fmt::format("body '{}' was left out: {}", report.name, report.skipped));
    return;
  }
  for (const std::string& warning : report.warnings) console.warn(warning);
  const surface::Tally& tally = report.tally;
  const auto percent = [&](double volume) { return 100 * volume / (tally.volume + tally.dropped_volume); };
  std::string text =
      fmt::format("Wrote {} to {}", counted(report.surfaces, "surface"), (folder / report.name).string());
  if (tally.dropped_pieces > 0) {
    text += fmt::format("; dropped {} ({:.3g}% of the volume)", counted(tally.dropped_pieces, "piece"),
                        percent(tally.dropped_volume));
  }
  if (tally.filled_bubbles > 0) {
    text += fmt::format("; filled {} ({:.3g}% of the volume)", counted(tally.filled_bubbles, "bubble"),
                        percent(tally.filled_volume));
  }
  console.note(text);
}

ExitStatus make_surfaces(const Arguments& arguments, Console& console) {
  constexpr int most = std::numeric_limits<int>::max();
  surface::RunOptions options;
  options.format = arguments.text("format");
  options.bodies = arguments.all("body");
  options.first_frame = arguments.integer("first", 0, most);
  options.last_frame = arguments.integer("last", 0, most);
  surface::ShapeOptions& shape = options.shape;
  shape.radius = arguments.number("radius").value_or(shape.radius);
  shape.voxel_size = arguments.number("voxel-size");
  shape.smoothing = arguments.number("smoothing").value_or(shape.smoothing);
  shape.min_piece = arguments.number("min-piece").value_or(shape.min_piece);
  shape.min_bubble = arguments.number("min-bubble").value_or(shape.min_bubble);
  options.stretch = arguments.number("stretch");
  options.tether = arguments.integer("tether", 0, 20);
  for (const char* name :
       {"radius", "voxel-size", "smoothing", "min-piece", "min-bubble", "stretch", "tether"}) {
    if (arguments.has(name)) options.chosen_shape_options.emplace_back(name);
  }

  const std::filesystem::path folder = arguments.operand();
  const std::vector<surface::BodyReport> reports = Threads(thread_count(arguments)).run([&] {
    return surface::surface_run(folder, options, [&console](int done, int total) {
      console.progress(double(done) / total, fmt::format("surface {}/{}", done, total), done, "surfaces");
    });
  });
  for (const surface::BodyReport& report : reports) describe(report, folder, console);
  return success;
}

}  // namespace

Command surface_command() {
  return {"surface",
          "OUT",
          "Make a render mesh of each body in each frame",
          {quiet_option(),
           {"Files", "format", "NAME", "ply (the default), usd, or obj, which has no velocities"},
           {"Files", "body", "NAME", "Only this body; may be repeated"},
           {"Files", "first", "N", "The first frame to mesh"},
           {"Files", "last", "N", "The last frame to mesh"},
           {"Shape", "smoothing", "SPACINGS",
            "Even out bumps and cracks over this length (default: 2; 0 keeps the grain)"},
           {"Crack", "stretch", "RATIO",
            "Crack where neighbours have been this many times as far apart as at rest (default: from the "
            "material)"},
           {"Crack", "tether", "LAYERS",
            "Keep torn material this deep on the whole material beside it (default: 4; 0 shows every crumb)"},
           {"Point-surface", "radius", "SPACINGS",
            "Of a lone point's droplet; more bridges wider gaps (default: 0.75)"},
           {"Point-surface", "voxel-size", "SPACINGS",
            "The length of the mesh's edges (default: 2/3 of the radius, or 1/3 for elastons)"},
           {"Point-surface", "min-piece", "VOLUME",
            "Drop smaller pieces and bubbles, in cubic spacings (default: 0)"},
           {"Point-surface", "min-bubble", "VOLUME", "Fill smaller bubbles, in cubic spacings (default: 64)"},
           threads_option()},
          make_surfaces};
}

}  // namespace pliant::cli
