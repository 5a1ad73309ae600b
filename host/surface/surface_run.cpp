#include "surface/surface_run.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/frame_files.hpp"
#include "io/layout.hpp"
#include "io/run_record.hpp"
#include "io/surface_files.hpp"
#include "io/usd_stage.hpp"
#include "pliant/error.hpp"
#include "surface/body_surfacer.hpp"

namespace pliant::surface {
namespace {

namespace fs = std::filesystem;

/// The work for one body.
struct Job {
  const BodyRecord* body;
  FrameFiles files;
  Method method{};
  std::vector<int> frames;  ///< those to mesh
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
  if (options.stretch && !(*options.stretch > 1))
    throw InputError(
        fmt::format("--stretch is a ratio of lengths and must be above 1, not {:g}", *options.stretch));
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
  Job job{&body, FrameFiles(folder / body.name, record.formats)};
  const std::optional<Method> method = method_for(body, options.chosen_shape_options);
  if (!method) {
    job.skipped = fmt::format("this Pliant makes no surfaces for its solver, '{}'", body.solver);
    return job;
  }
  job.method = *method;
  if (job.method == Method::tubes && body.radius == 0) {
    job.skipped = "run.json does not give the radius of its strands";
    return job;
  }
  std::error_code unknown;
  if (fs::is_symlink(job.files.folder(), unknown)) {
    throw InputError(job.files.folder().string() +
                     " is a symbolic link, and Pliant writes only inside the output folder. Put the body's "
                     "folder itself there");
  }
  job.frames = job.files.numbers();
  if (job.frames.empty()) {
    job.skipped =
        record.formats.empty()
            ? "the run wrote only tables; run the scene again with formats = [\"vtu\"] under [output]"
            : "it has no frame files";
    return job;
  }
  const int first = job.frames.front(), last = job.frames.back();
  std::erase_if(job.frames, [&](int frame) {
    return frame < options.first_frame.value_or(first) || frame > options.last_frame.value_or(last);
  });
  if (job.frames.empty())
    job.skipped =
        fmt::format("none of its frame files, which go from {} to {}, is in the range", first, last);
  return job;
}

/// An option that none of the bodies takes is a mistake.
void require_use_of_options(const std::vector<Job>& jobs, std::vector<std::string> options) {
  const auto has_work = [](const Job& job) { return !job.frames.empty(); };
  std::erase_if(options, [&](const std::string& option) {
    return std::ranges::any_of(jobs,
                               [&](const Job& job) { return has_work(job) && takes(job.method, option); });
  });
  if (options.empty()) return;
  const Job& first = *std::ranges::find_if(jobs, has_work);
  throw InputError(objection_to(options, *first.body, first.method));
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
  require_use_of_options(jobs, options.chosen_shape_options);
  return jobs;
}

BodySurfacer surfacer_for(const Job& job, const RunOptions& options) {
  const CrackOptions cracks{.stretch = options.stretch.value_or(job.body->crack_stretch.value_or(unlimited)),
                            .smoothing = options.shape.smoothing,
                            .tether = options.tether.value_or(CrackOptions().tether)};
  return {*job.body, job.files, job.method, options.shape, cracks};
}

/// Whether USD surfaces will appear, or will give way to another format while a stage lists them.
bool changes_stage(const fs::path& folder, const std::vector<Job>& jobs, const SurfaceFormat& format) {
  constexpr std::string_view usd = "usd";
  const auto has_usd = [&](const Job& job) {
    return !frames_in(job.files.folder(), usd, surface_prefix).empty();
  };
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
    for (const int frame : job.frames) require_replaceable(job.files.folder(), frame, format);
    total += static_cast<int>(job.frames.size());
  }

  progress(done, total);
  std::vector<BodyReport> reports;
  try {
    for (const Job& job : jobs) {
      BodyReport& report = reports.emplace_back(BodyReport{job.body->name, job.skipped});
      if (job.frames.empty()) continue;
      BodySurfacer surfacer = surfacer_for(job, options);
      for (const std::string& warning :
           {objection_to(options.chosen_shape_options, *job.body, job.method), surfacer.remark()}) {
        if (!warning.empty()) report.warnings.push_back(warning);
      }
      const FrameInfo info{.fps = record.fps,
                           .spacing = job.body->spacing,
                           .color = job.body->color,
                           .is_linked = job.method == Method::fragments || job.method == Method::cracks,
                           .form = job.body->form()};
      for (const int frame : job.frames) {
        const Surface surface = surfacer.surface(frame);
        write_surface(job.files.folder(), frame, format, surface.mesh, info);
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
