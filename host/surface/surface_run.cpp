#include "surface/surface_run.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "io/frame_formats.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "io/surface_files.hpp"
#include "io/usd_stage.hpp"
#include "pliant/error.hpp"
#include "surface/fragment_surfacer.hpp"
#include "surface/particle_surface.hpp"

namespace pliant::surface {
namespace {

namespace fs = std::filesystem;

/// Those whose bodies are clouds of points.
constexpr std::array<std::string_view, 2> point_solvers{"mpm", "embedding"};

/// The work for one body.
struct Job {
  const BodyRecord* body;
  fs::path folder;
  std::map<int, const FrameFormat*> frames;
  std::string skipped;
};

template <class Items>
std::string names_of(const Items& items) {
  std::string names;
  for (const auto& item : items) names += fmt::format("{}'{}'", names.empty() ? "" : ", ", item.name);
  return names;
}

void require_between(std::string_view option, double value, double least, double most) {
  constexpr double rounding = 1e-9;
  if (value >= least * (1 - rounding) && value <= most * (1 + rounding)) return;
  throw InputError(fmt::format("--{} must be from {:g} to {:g}, not {:g}", option, least, most, value));
}

void check(const RunOptions& options) {
  const ShapeOptions& shape = options.shape;
  require_between("radius", shape.radius, 0.5, 4);
  require_between("voxel-size", shape.voxel(), shape.radius / 4, shape.radius);
  require_between("smoothing", shape.smoothing, 0, 10);
  if (!(shape.min_piece >= 0)) throw InputError("--min-piece cannot be negative");
  if (!(shape.min_bubble >= 0)) throw InputError("--min-bubble cannot be negative");
  if (options.first_frame && options.last_frame && *options.first_frame > *options.last_frame)
    throw InputError("--first cannot be after --last");
}

const SurfaceFormat& format_named(const std::optional<std::string>& name) {
  for (const SurfaceFormat& format : surface_formats) {
    if (!name || format.name == *name) return format;
  }
  throw InputError(
      fmt::format("--format must be one of {}, not '{}'", names_of(surface_formats), name.value_or("")));
}

RunRecord record_in(const fs::path& folder) {
  std::error_code error;
  if (!fs::exists(folder / record_file_name, error) && !error) {
    throw InputError(fmt::format(
        "'{}' is not an output folder: it has no run.json. Give the folder that `pliant run SCENE -o FOLDER` "
        "wrote",
        folder.string()));
  }
  return read_run_record(folder / record_file_name);
}

Job plan_body(const fs::path& folder, const RunRecord& record, const BodyRecord& body,
              const RunOptions& options) {
  Job job{&body, folder / body.name};
  if (!body.has_fragments() && std::ranges::count(point_solvers, body.solver) == 0) {
    job.skipped = fmt::format("this Pliant makes no surfaces for its solver, '{}'", body.solver);
    return job;
  }
  std::error_code unknown;
  if (fs::is_symlink(job.folder, unknown)) {
    throw InputError(job.folder.string() +
                     " is a symbolic link, and Pliant writes only inside the output folder. Put the body's "
                     "folder itself there");
  }
  for (const FrameFormat& format : frame_formats) {
    if (std::ranges::count(record.formats, format.name) == 0) continue;
    for (const int frame : frames_in(job.folder, format.name)) job.frames.emplace(frame, &format);
  }
  if (job.frames.empty()) {
    job.skipped =
        record.formats.empty()
            ? "the run wrote only tables; run the scene again with formats = [\"vtu\"] under [output]"
            : "it has no frame files";
    return job;
  }
  const int first = job.frames.begin()->first, last = job.frames.rbegin()->first;
  std::erase_if(job.frames, [&](const auto& entry) {
    return entry.first < options.first_frame.value_or(first) ||
           entry.first > options.last_frame.value_or(last);
  });
  if (job.frames.empty())
    job.skipped =
        fmt::format("none of its frame files, which go from {} to {}, is in the range", first, last);
  return job;
}

/// Why the options that were given do not shape a body's surface, or nothing.
std::string objection_to_shape(const BodyRecord& body, const RunOptions& options) {
  if (!body.has_fragments() || options.chosen_shape_options.empty()) return {};
  std::string names;
  for (const std::string& name : options.chosen_shape_options)
    names += (names.empty() ? "--" : ", --") + name;
  return fmt::format("{} cannot apply to body '{}': a {} body has a mesh of its own", names, body.name,
                     body.solver);
}

std::vector<Job> plan(const fs::path& folder, const RunRecord& record, const RunOptions& options) {
  for (const std::string& name : options.bodies) {
    if (std::ranges::count(record.bodies, name, &BodyRecord::name) == 0)
      throw InputError(fmt::format("there is no body '{}'; the run has {}", name, names_of(record.bodies)));
  }
  std::vector<Job> jobs;
  for (const BodyRecord& body : record.bodies) {
    if (options.bodies.empty() || std::ranges::count(options.bodies, body.name) > 0)
      jobs.push_back(plan_body(folder, record, body, options));
  }
  if (std::ranges::all_of(jobs, [](const Job& job) { return job.frames.empty(); })) {
    std::string message = fmt::format("'{}' holds nothing to make a surface of", folder.string());
    for (const Job& job : jobs) message += fmt::format("\n  body '{}': {}", job.body->name, job.skipped);
    throw InputError(message);
  }
  const auto takes_shape = [&](const Job& job) {
    return !job.frames.empty() && objection_to_shape(*job.body, options).empty();
  };
  if (std::ranges::none_of(jobs, takes_shape)) {
    const Job& first = *std::ranges::find_if(jobs, [](const Job& job) { return !job.frames.empty(); });
    throw InputError(objection_to_shape(*first.body, options));
  }
  return jobs;
}

Surface surface_of(const Job& job, int frame, const FrameFormat& format, const ShapeOptions& options,
                   std::optional<FragmentSurfacer>& fragments) {
  const fs::path file = job.folder / frame_file_name(frame, format.name);
  const BodyFrame points = format.read(file);
  try {
    if (fragments) return {fragments->surface(points), {}};
    // Droplets must reach each other among the coarse points too, or the body would be hollow.
    return particle_surface(points, std::max(job.body->spacing, 0.7 * job.body->interior_spacing.value_or(0)),
                            options);
  } catch (const InputError& error) {
    throw InputError(fmt::format("cannot make a surface of {}: {}", file.string(), error.what()));
  }
}

/// Whether USD surfaces will appear, or will give way to another format while a stage lists them.
bool changes_stage(const fs::path& folder, const std::vector<Job>& jobs, const SurfaceFormat& format) {
  constexpr std::string_view usd = "usd";
  const auto has_usd = [&](const Job& job) { return !frames_in(job.folder, usd, surface_prefix).empty(); };
  std::error_code unknown;
  return format.name == usd ||
         (fs::exists(folder / stage_file_name, unknown) && std::ranges::any_of(jobs, has_usd));
}

/// The record is read afresh, as a run that is still going has moved on.
void refresh_stage(const fs::path& folder) { rewrite_usd_stage(folder, record_in(folder)); }

}  // namespace

std::vector<BodyReport> surface_run(const fs::path& folder, const RunOptions& options,
                                    const std::function<void(int, int)>& progress) {
  check(options);
  const SurfaceFormat& format = format_named(options.format);
  const RunRecord record = record_in(folder);
  const std::vector<Job> jobs = plan(folder, record, options);
  const bool staged = changes_stage(folder, jobs, format);
  if (staged) check_usd_stage(folder, record);
  int done = 0, total = 0;
  for (const Job& job : jobs) {
    for (const auto& [frame, source] : job.frames) require_replaceable(job.folder, frame, format);
    total += static_cast<int>(job.frames.size());
  }

  progress(done, total);
  std::vector<BodyReport> reports;
  try {
    for (const Job& job : jobs) {
      BodyReport& report = reports.emplace_back(
          BodyReport{job.body->name, job.skipped, objection_to_shape(*job.body, options)});
      std::optional<FragmentSurfacer> fragments;
      if (job.body->has_fragments() && !job.frames.empty()) fragments.emplace(job.folder);
      for (const auto& [frame, source] : job.frames) {
        const Surface surface = surface_of(job, frame, *source, options.shape, fragments);
        write_surface(job.folder, frame, format, surface.mesh,
                      {frame, record.fps, job.body->spacing, job.body->color, job.body->has_fragments()});
        ++report.surfaces;
        report.tally += surface.tally;
        progress(++done, total);
      }
    }
  } catch (const InputError&) {
    if (staged && done > 0) refresh_stage(folder);
    throw;
  }
  if (staged) refresh_stage(folder);
  return reports;
}

}  // namespace pliant::surface
