#include "run/run.hpp"

#include <fmt/core.h>

#include <chrono>
#include <new>

#include "io/checkpoint_store.hpp"
#include "io/earlier_run.hpp"
#include "io/folder_lock.hpp"
#include "io/layout.hpp"
#include "run/checkpoint_header.hpp"
#include "run/disk_budget.hpp"
#include "run/frame_writer.hpp"
#include "run/kept_fragments.hpp"
#include "run/orders.hpp"
#include "run/rest_shapes.hpp"

namespace pliant {

const char* const version = PLIANT_VERSION;

namespace {

RunRecord first_record(const SceneDescription& scene, const std::string& backend) {
  RunRecord record;
  record.version = version;
  record.backend = backend;
  record.scene = scene.file.filename().string();
  record.frames_requested = scene.simulation.frames;
  record.every = scene.output.every;
  record.fps = scene.simulation.fps;
  record.cell_size = scene.simulation.cell_size;
  record.gravity = scene.simulation.gravity;
  record.formats = scene.output.formats;
  for (const BodyDescription& body : scene.bodies)
    record.bodies.push_back(
        {body.name, std::string(name_of(body.solver)), body.spacing, body.color, body.interior_spacing});
  for (const ColliderDescription& collider : scene.colliders)
    record.colliders.push_back(
        {collider.name, collider.shape, collider.motion, collider.mesh, collider.level_set});
  if (scene.domain)
    record.domain = {scene.domain->min, scene.domain->max, scene.domain->boundary == DomainBoundary::wall};
  return record;
}

/// Whether starting again would throw away frames that took work to make.
bool holds_work(const std::filesystem::path& folder, const RunRecord& next) {
  if (last_frame_among(folder, survey_folder(folder, next)) > 0) return true;
  if (survey_top_files(folder).results.empty()) return false;
  std::error_code unknown;
  return !std::filesystem::exists(folder / record_file_name, unknown) ||
         read_run_record(folder / record_file_name).frames > 0;
}

class Run {
 public:
  /// Changes the folder only once the run is known to start.
  Run(const Scene& scene, const SimulationOptions& options, const RunOptions& run_options, const Team& team)
      : scene_(scene.description()),
        team_(team),
        options_(run_options),
        lock_(run_options.folder, options.warn),
        store_(run_options.folder) {
    OutputFolder::check_available(options_.folder, options_.overwrite || options_.resume);
    std::optional<CheckpointReader> checkpoint = options_.resume ? open_checkpoint(options) : std::nullopt;
    const bool restores = checkpoint && saved_frame_ != before_the_start;
    if (restores) {
      fragments_.exchange_state(*checkpoint);
      rest_shapes_.resume_in(options_.folder);
    }
    engine_.emplace(
        scene, options, [&] { return fragments_.provide(options_.folder, options.warn); },
        [&](const Model& model) { rest_shapes_.make(model, fragments_, options.warn); }, team);
    record_ = first_record(scene_, engine_->backend());
    record_.ranks = int(team.size());
    rest_shapes_.describe(record_);
    TableTexts tables;
    if (restores) {
      exchange_state(*checkpoint, tables);
      record_.frames = saved_frame_;
      note_effort(*engine_, record_);
      note(fmt::format("Resuming after frame {}, at t = {:.6g} s, from {}", saved_frame_, engine_->time(),
                       checkpoint->path().string()));
    } else if (options_.resume) {
      note(fmt::format("Nothing to resume in {}: starting at frame 0", options_.folder.string()));
    }
    if (checkpoint) {
      output_.emplace(options_.folder, record_, saved_frame_, tables, options.warn);
    } else {
      output_.emplace(options_.folder, record_, options_.overwrite || options_.resume);
    }
    fragments_.write_meshes(*output_);
    rest_shapes_.write(*output_);
    const auto warning = disk_warning(scene_, options_.folder, saved_frame_ + 1);
    if (warning && options.warn) options.warn(*warning);
  }

  RunRecord finish(const std::function<bool(const RunProgress&)>& keep_going) {
    FrameWriter writer(*output_, record_, most_whole());
    try {
      simulate(writer, keep_going);
      record_.status = record_.frames == record_.frames_requested ? "completed" : "interrupted";
      note_effort(*engine_, record_);
      output_->write_record(record_);
    } catch (const std::bad_alloc&) {
      try_to_record_failure(writer, "out of memory");
      throw;
    } catch (const std::exception& error) {
      try_to_record_failure(writer, error.what());
      throw;
    }
    return record_;
  }

 private:
  using Clock = std::chrono::steady_clock;

  /// A GPU's host has room for a frame, and better uses for the time.
  std::size_t most_whole() const {
    const bool is_tight = team_.size() > 1 || engine_->backend() == backend_name(Backend::cpu);
    return is_tight && can_write_in_pieces(scene_) ? options_.most_whole_points.value_or(most_whole_points)
                                                   : SIZE_MAX;
  }

  std::optional<CheckpointReader> open_checkpoint(const SimulationOptions& options) {
    std::optional<CheckpointReader> checkpoint = store_.open_newest(options.warn);
    if (!checkpoint) {
      if (!holds_work(options_.folder, first_record(scene_, {}))) return std::nullopt;
      throw InputError(
          fmt::format("'{}' holds results but no checkpoint to resume from; start again with --overwrite or "
                      "in another folder",
                      options_.folder.string()));
    }
    exchange_header(*checkpoint, scene_, saved_frame_, "start again with --overwrite or in another folder");
    checkpoint->require(saved_frame_ <= scene_.simulation.frames,
                        fmt::format("it is at frame {}, past the {} asked for; ask for more with --frames",
                                    saved_frame_, scene_.simulation.frames));
    return checkpoint;
  }

  /// The tables are small, and with them a checkpoint is all that a run needs to go on.
  void exchange_state(Archive& archive, TableTexts& tables) {
    archive.text(std::string(statistics_file_name), tables.statistics);
    archive.text(std::string(forces_file_name), tables.forces);
    ArchivePart part(archive, engine_prefix);
    engine_->exchange_state(part);
  }

  void simulate(FrameWriter& writer, const std::function<bool(const RunProgress&)>& keep_going) {
    if (saved_frame_ == before_the_start) {
      store_.add([this](Archive& archive) { exchange_header(archive, scene_, saved_frame_); });
      writer.write(*engine_);
    }
    saved_time_ = saved_frame_ == before_the_start ? -1 : engine_->time();
    saved_at_ = Clock::now();
    bool stopped = false;
    const auto go_on = [&](double time, std::uint64_t particle_steps) {
      writer.check();
      stopped = keep_going && !keep_going({engine_->frame(), time / record_.time_of(record_.frames_requested),
                                           particle_steps});
      const std::chrono::duration<double> waited = Clock::now() - saved_at_;
      return !stopped && (waited.count() < options_.checkpoint_seconds || time == saved_time_);
    };
    const int every = scene_.output.checkpoint_every;
    while (!stopped && engine_->frame() < record_.frames_requested) {
      const bool reached = engine_->advance_frame(go_on);
      if (reached) writer.write(*engine_);
      if (!reached || (every > 0 && engine_->frame() % every == 0)) save(writer);
    }
    save(writer);
  }

  /// A checkpoint vouches for the frames before it, so they reach the disk first.
  void save(FrameWriter& writer) {
    writer.finish();
    if (engine_->time() == saved_time_) return;
    output_->sync_frames();
    saved_frame_ = engine_->frame();
    store_.add([this](Archive& archive) {
      exchange_header(archive, scene_, saved_frame_);
      fragments_.exchange_state(archive);
      TableTexts tables = output_->table_texts();
      exchange_state(archive, tables);
    });
    saved_time_ = engine_->time();
    saved_at_ = Clock::now();
  }

  /// The disk or the device may be what failed, and the first error is the one to report.
  void try_to_record_failure(FrameWriter& writer, const char* cause) noexcept {
    const auto attempt = [](const auto& action) {
      try {
        action();
      } catch (const std::exception&) {
        return;
      }
    };
    attempt([&] { writer.finish(); });
    attempt([&] { note_effort(*engine_, record_); });
    attempt([&] {
      record_.status = "failed";
      record_.error = cause;
      output_->write_record(record_);
    });
  }

  void note(const std::string& message) const {
    if (options_.note) options_.note(message);
  }

  const SceneDescription& scene_;
  const Team& team_;
  RunOptions options_;
  KeptFragments fragments_{scene_};
  RestShapes rest_shapes_{scene_};
  FolderLock lock_;
  CheckpointStore store_;
  std::optional<Engine> engine_;
  RunRecord record_;
  std::optional<OutputFolder> output_;

  // Of the last checkpoint.
  int saved_frame_ = before_the_start;
  double saved_time_ = 0;
  Clock::time_point saved_at_;
};

}  // namespace

RunRecord run_scene(const Scene& scene, const SimulationOptions& options, const RunOptions& run_options,
                    const std::function<bool(const RunProgress&)>& keep_going, const Team& team) {
  OutputFolder::check_writable(run_options.folder);
  RunRecord record = Run(scene, options, run_options, team).finish(keep_going);
  dismiss(team);
  return record;
}

void help_to_run(const Scene& scene, const SimulationOptions& options, const Team& team) {
  Engine(scene, options, {}, {}, team).follow_leader(team);
}

}  // namespace pliant
