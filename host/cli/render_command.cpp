#include <fmt/format.h>

#include <charconv>
#include <exception>
#include <limits>

#include "cli/commands.hpp"
#include "io/layout.hpp"
#include "render/movie.hpp"
#include "render/render.hpp"
#include "report/report.hpp"
#include "run/threads.hpp"

namespace pliant::cli {
namespace {

std::array<double, 2> parse_range(const std::string& text) {
  const auto parse = [](std::string_view word, double& value) {
    const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    return error == std::errc() && end == word.data() + word.size();
  };
  const std::size_t comma = text.find(',');
  std::array<double, 2> range{};
  if (comma == text.npos || !parse(text.substr(0, comma), range[0]) ||
      !parse(text.substr(comma + 1), range[1]))
    throw InputError(fmt::format("--range takes two numbers, such as 0,2.5, not '{}'", text));
  return range;
}

RenderOptions options_from(const Arguments& arguments) {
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
  options.color = arguments.text("color");
  if (const auto range = arguments.text("range")) options.range = parse_range(*range);
  options.positions = arguments.text("positions");
  options.points = arguments.has("points");
  return options;
}

/// A run without frames still gets its report, unless the options name something in the frames.
Drawing draw(const Arguments& arguments, Console& console) {
  const std::filesystem::path folder = arguments.operand();
  const RenderOptions options = options_from(arguments);
  try {
    Drawing drawing = Threads(thread_count(arguments)).run([&] {
      return render_run(folder, options, [&console](int done, int total) {
        console.progress(double(done) / total, fmt::format("picture {}/{}", done, total), done, "pictures");
      });
    });
    for (const std::string& warning : drawing.warnings) console.warn(warning);
    console.note(fmt::format("Wrote {} picture{} to {}{}{}", drawing.pictures,
                             drawing.pictures == 1 ? "" : "s", (folder / preview_folder_name).string(),
                             drawing.legend.empty() ? "" : ", coloured by ", drawing.legend));
    return drawing;
  } catch (const NoFrames& reason) {
    if (options.color || options.positions) throw;
    console.warn(reason.what());
    return {};
  }
}

bool film(const std::filesystem::path& folder, const RunRecord& record, Console& console) {
  if (has_foreign_movie(folder)) {
    console.warn(fmt::format("no movie was made, as {} is not Pliant's; move it to get one",
                             (folder / preview_folder_name / movie_file_name).string()));
    return false;
  }
  const bool made = make_movie(folder, record);
  console.note(made ? "Wrote " + (folder / preview_folder_name / movie_file_name).string()
                    : "No movie was made, as ffmpeg is not on PATH");
  return made;
}

ExitStatus render(const Arguments& arguments, Console& console) {
  const std::filesystem::path folder = arguments.operand();
  require_room_for_report(folder);
  const Drawing drawing = draw(arguments, console);
  const RunRecord record = read_run_record(folder / record_file_name);

  PreviewNotes notes;
  if (!drawing.legend.empty())
    notes.colors =
        fmt::format("{}, in frames {} to {}", drawing.legend, drawing.first_frame, drawing.last_frame);
  std::exception_ptr movie_failure;
  try {
    notes.has_movie = drawing.pictures > 0 && !arguments.has("no-movie") && film(folder, record, console);
  } catch (const Error&) {
    movie_failure = std::current_exception();
  }
  write_report(folder, record, notes);
  console.note("Wrote " + (folder / report_file_name).string());
  if (movie_failure) std::rethrow_exception(movie_failure);
  return success;
}

}  // namespace

Command render_command() {
  return {"render",
          "OUT",
          "Make preview pictures, a movie and a report of a run",
          {quiet_option(),
           {"Picture", "width", "N", "In pixels (default: 960)"},
           {"Picture", "height", "N", "In pixels (default: 540)"},
           {"Picture", "samples", "N", "Rays per pixel (default: 4; 16 is smooth)"},
           {"Picture", "no-movie", "", "Leave out preview.mp4, which needs ffmpeg"},
           {"Bodies", "color", "NAME", "Colour by speed, id, an attribute, or a component such as stress_xy"},
           {"Bodies", "range", "LOW,HIGH", "The values at the ends of the colour map (default: automatic)"},
           {"Bodies", "positions", "NAME", "Draw the points at an attribute such as rest_position"},
           {"Bodies", "points", "", "Draw points in place of surfaces, faces and strands"},
           {"Frames", "first", "N", "The first frame to draw"},
           {"Frames", "last", "N", "The last frame to draw"},
           {"Camera", "azimuth", "DEGREES", "About y: 0 looks from +z and 90 from +x (default: automatic)"},
           {"Camera", "elevation", "DEGREES", "Above the horizon (default: automatic)"},
           {"Camera", "zoom", "FACTOR", "Over 1 is closer (default: 1)"},
           threads_option()},
          render};
}

}  // namespace pliant::cli
