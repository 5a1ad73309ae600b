#include "io/output_folder.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "io/collider_meshes.hpp"
#include "io/earlier_run.hpp"
#include "io/fragment_file.hpp"
#include "io/frame_formats.hpp"
#include "io/layout.hpp"
#include "io/rest_file.hpp"
#include "io/usd_stage.hpp"
#include "io/uv_file.hpp"
#include "io/writable_file.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse_folder(const fs::path& path, const std::string& reason) {
  throw InputError(fmt::format("cannot use '{}' as an output folder: {}", path.string(), reason));
}

/// The folder, or else the nearest thing above it that exists, must be a folder that may be written to.
void check_creatable(const fs::path& path) {
  if (path.empty()) refuse_folder(path, "its name is empty");
  std::error_code error;
  fs::path existing = fs::absolute(path, error);
  while (existing.has_relative_path() && !fs::exists(existing, error)) existing = existing.parent_path();
  if (!fs::is_directory(existing, error)) refuse_folder(path, existing.string() + " is not a folder");
  if (::access(existing.c_str(), W_OK | X_OK) != 0) {
    const std::string cause = std::generic_category().message(errno);
    refuse_folder(path, existing.string() + ": " + cause);
  }
}

void check_contents(const fs::path& path, const FolderContents& contents, bool overwrite) {
  if (!contents.obstacles.empty()) {
    refuse_folder(path,
                  fmt::format("{} is in the way, and --overwrite removes only what Pliant wrote. Move it, "
                              "or choose another folder",
                              contents.obstacles.front().string()));
  }
  if (!contents.results.empty() && !overwrite) {
    throw InputError(
        fmt::format("'{}' already holds results. Pass --resume to go on with them or --overwrite to replace "
                    "them, or choose another folder",
                    path.string()));
  }
}

void check_names(const RunRecord& record) {
  for (const BodyRecord& body : record.bodies) {
    if (is_usable_body_name(body.name)) continue;
    throw InputError(
        fmt::format("body '{}' needs another name: its frames go in a folder of that name, beside "
                    "the run's other files",
                    body.name));
  }
  for (const std::string& format : record.formats) {
    if (std::ranges::count(frame_formats, format, &FrameFormat::name) == 0) {
      throw InputError(fmt::format("frames cannot be written in the format '{}'", format));
    }
  }
}

void make_folder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (error) refuse_folder(path, error.message());
}

/// Clears the results away, and leaves a fresh run.json, the colliders' meshes and a folder for each body's
/// frames.
void prepare(const fs::path& path, const RunRecord& record, const FolderContents& contents) {
  remove_results(contents);
  make_folder(path);
  if (!record.formats.empty()) {
    for (const BodyRecord& body : record.bodies) make_folder(path / body.name);
  }
  write_run_record(path / record_file_name, record);
  write_collider_meshes(path, record);
}

fs::path emptied(const fs::path& path, const RunRecord& record, bool overwrite) {
  check_names(record);
  check_creatable(path);
  const FolderContents contents = survey_folder(path, record);
  check_contents(path, contents, overwrite);
  prepare(path, record, contents);
  return path;
}

using Warn = std::function<void(const std::string&)>;

fs::path rewound(const fs::path& path, const RunRecord& record, int last_frame, const TableTexts& texts,
                 const Warn& warn) {
  check_names(record);
  const FolderContents contents = survey_after(path, record, last_frame);
  check_contents(path, contents, true);
  if (const int last = last_frame_among(path, contents); last > record.frames_requested) {
    throw InputError(
        fmt::format("'{}' holds frames up to {}, which are later than its checkpoint and would be removed. "
                    "Pass --frames {} "
                    "to make them again, or move them away",
                    path.string(), last, last));
  }
  for (const fs::path& table : set_aside_edited_tables(path, texts)) {
    if (warn)
      warn(fmt::format("a table was changed since the checkpoint; that version is kept as {}",
                       table.string()));
  }
  prepare(path, record, contents);
  return path;
}

/// Frames may have been moved away to make room, so this is no error.
void warn_of_missing_frames(const fs::path& path, const RunRecord& record, const Warn& warn) {
  for (const BodyRecord& body : record.bodies) {
    for (const std::string& format : record.formats) {
      for (int frame = 0; frame <= record.frames; frame += record.every) {
        const fs::path file = path / body.name / frame_file_name(frame, format);
        if (std::error_code unknown; fs::exists(file, unknown)) continue;
        warn(fmt::format("{} is missing; frames up to {} are not written again", file.string(),
                         record.frames));
        return;
      }
    }
  }
}

bool has_format(const RunRecord& record, std::string_view format) {
  return std::ranges::count(record.formats, format) > 0;
}

}  // namespace

void OutputFolder::check_writable(const fs::path& path) { check_creatable(path); }

void OutputFolder::check_available(const fs::path& path, bool overwrite) {
  check_creatable(path);
  check_contents(path, survey_top_files(path), overwrite);
}

OutputFolder::OutputFolder(const fs::path& path, const RunRecord& record, bool overwrite)
    : path_(emptied(path, record, overwrite)), record_(record), tables_(path_) {
  if (!has_format(record_, "vtu")) return;
  for (const BodyRecord& body : record_.bodies) indexes_.emplace_back(path_, body.name);
}

OutputFolder::OutputFolder(const fs::path& path, const RunRecord& record, int last_frame,
                           const TableTexts& texts, const Warn& warn)
    : path_(rewound(path, record, last_frame, texts, warn)),
      record_(record),
      tables_(path_, texts),
      first_unsynced_(last_frame + 1) {
  // A stage of surfaces alone may list some that have just been removed.
  if (!has_format(record_, "usd") && has_own_usd_stage(path_)) rewrite_usd_stage(path_, record_);
  if (warn && last_frame >= 0) warn_of_missing_frames(path_, record_, warn);
  if (!has_format(record_, "vtu")) return;
  for (const BodyRecord& body : record_.bodies) {
    indexes_.emplace_back(path_, body.name);
    for (int frame = 0; frame <= last_frame; frame += record_.every)
      indexes_.back().add(frame, record_.time_of(frame));
  }
}

void OutputFolder::write_body(std::size_t body, int frame, const FramePieces& points) {
  last_written_ = frame;
  const BodyRecord& about = record_.bodies.at(body);
  const fs::path folder = path_ / about.name;
  const double time = record_.time_of(frame);
  for (const FrameFormat& format : frame_formats) {
    if (has_format(record_, format.name))
      format.write(folder / frame_file_name(frame, format.name), points,
                   {frame, record_.fps, about.spacing, about.color, about.has_fragments(), about.form(),
                    about.radius});
  }
  if (!indexes_.empty()) indexes_[body].add(frame, time);
}

void OutputFolder::write_fragments(std::size_t body, const FragmentMesh& mesh) {
  if (!record_.formats.empty())
    write_fragment_file(path_ / record_.bodies.at(body).name / fragment_file_name, mesh);
}

void OutputFolder::write_rest_shape(std::size_t body, const RestShape& shape) {
  write_rest_file(path_ / record_.bodies.at(body).name / rest_file_name, shape);
}

void OutputFolder::write_uvs(std::size_t body, const FaceUvs& uvs) {
  write_uv_file(path_ / record_.bodies.at(body).name / uv_file_name, uvs);
}

void OutputFolder::sync_frames() {
  if (last_written_ < first_unsynced_) return;
  for (const BodyRecord& body : record_.bodies) {
    for (int frame = last_written_; frame >= first_unsynced_; frame -= record_.every) {
      for (const std::string& format : record_.formats)
        sync_to_disk(path_ / body.name / frame_file_name(frame, format));
    }
    sync_to_disk(path_ / body.name);
  }
  sync_to_disk(path_);
  first_unsynced_ = last_written_ + 1;
}

void OutputFolder::write_tables(int frame, const std::vector<BodyStatistics>& statistics,
                                const std::vector<Force>& forces) {
  tables_.add(record_, frame, statistics, forces);
}

void OutputFolder::write_record(const RunRecord& record) {
  write_run_record(path_ / record_file_name, record);
  if (has_format(record, "usd")) write_usd_stage(path_, record);
}

}  // namespace pliant
