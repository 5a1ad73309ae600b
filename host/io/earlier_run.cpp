#include "io/earlier_run.hpp"

#include <algorithm>
#include <array>
#include <set>
#include <string>

#include "io/file_top.hpp"
#include "io/frame_formats.hpp"
#include "io/layout.hpp"
#include "io/movie_signature.hpp"
#include "io/tables.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;

constexpr std::array<std::string_view, 3> surface_extensions{"ply", "obj", "usd"};

fs::file_type type_of(const fs::path& path) {
  std::error_code unknown;
  const fs::file_type type = fs::symlink_status(path, unknown).type();
  return unknown ? fs::file_type::not_found : type;
}

bool is_present(const fs::path& path) { return type_of(path) != fs::file_type::not_found; }
bool is_plain_file(const fs::path& path) { return type_of(path) == fs::file_type::regular; }
bool is_plain_folder(const fs::path& path) { return type_of(path) == fs::file_type::directory; }

/// Whether this is a plain file with `mark` near its top.
bool carries(const fs::path& file, std::string_view mark) {
  if (!is_plain_file(file)) return false;
  return top_of(file).find(mark) != std::string::npos;
}

/// Any one of the three files will do, as the others may be damaged.
bool holds_run(const fs::path& folder) {
  return carries(folder / record_file_name, "\"particle_steps\"") ||
         carries(folder / statistics_file_name, statistics_header) ||
         carries(folder / forces_file_name, forces_header);
}

/// From run.json, or from stats.csv if that cannot be read.
std::set<std::string> earlier_bodies(const fs::path& folder) {
  std::set<std::string> names;
  try {
    for (const BodyRecord& body : read_run_record(folder / record_file_name).bodies) names.insert(body.name);
  } catch (const InputError&) {
    if (!is_plain_file(folder / statistics_file_name)) return {};
    for (const std::string& name : bodies_in_statistics(folder / statistics_file_name)) names.insert(name);
  }
  return names;
}

bool writes(const RunRecord& run, const std::string& body, std::string_view format) {
  return std::ranges::count(run.formats, format) > 0 &&
         std::ranges::count(run.bodies, body, &BodyRecord::name) > 0;
}

/// Adds the frame files that a killed process left under their temporary names.
void add_unfinished(const fs::path& folder, std::string_view extension, FolderContents& contents,
                    std::string_view prefix = frame_prefix) {
  std::error_code unreadable;
  for (const auto& entry : fs::directory_iterator(folder, unreadable)) {
    const auto name = final_file_name(entry.path().filename().string());
    if (name && frame_number(*name, extension, prefix) && is_plain_file(entry))
      contents.results.push_back(entry);
  }
}

void add_unfinished(const fs::path& file, FolderContents& contents) {
  const fs::path temporary = file.parent_path() / temporary_file_name(file.filename().string());
  if (is_plain_file(temporary)) contents.results.push_back(temporary);
}

/// An empty file is what a power cut leaves of a frame, and nothing is lost with it.
void add_signed_file(const fs::path& file, bool needed, FolderContents& contents) {
  std::error_code unknown;
  add_unfinished(file, contents);
  if (carries(file, signature) || (is_plain_file(file) && fs::is_empty(file, unknown))) {
    contents.results.push_back(file);
  } else if (needed && is_present(file)) {
    contents.obstacles.push_back(file);
  }
}

void add_body(const fs::path& folder, const std::string& body, const RunRecord& next,
              FolderContents& contents) {
  add_signed_file(folder / index_file_name(body), writes(next, body, "vtu"), contents);

  const fs::path frames = folder / body;
  if (!is_plain_folder(frames)) {
    const auto needed = [&](const FrameFormat& format) { return writes(next, body, format.name); };
    if (is_present(frames) && std::ranges::any_of(frame_formats, needed))
      contents.obstacles.push_back(frames);
    return;
  }
  const std::size_t before = contents.results.size();
  for (const FrameFormat& format : frame_formats) {
    const bool written = writes(next, body, format.name);
    for (const int frame : frames_in(frames, format.name)) {
      add_signed_file(frames / frame_file_name(frame, format.name), written && frame <= next.frames_requested,
                      contents);
    }
    add_unfinished(frames, format.name, contents);
  }
  const auto described = std::ranges::find(next.bodies, body, &BodyRecord::name);
  const bool has_frames = !next.formats.empty() && described != next.bodies.end();
  add_signed_file(frames / fragment_file_name, has_frames && described->has_fragments(), contents);
  add_signed_file(frames / rest_file_name, has_frames && described->crack_stretch, contents);
  add_signed_file(frames / uv_file_name, has_frames && described->has_uvs, contents);
  for (const std::string_view extension : surface_extensions) {
    for (const int frame : frames_in(frames, extension, surface_prefix))
      add_signed_file(frames / frame_file_name(frame, extension, surface_prefix), false, contents);
    add_unfinished(frames, extension, contents, surface_prefix);
  }
  if (contents.results.size() > before) contents.results.push_back(frames);
}

/// The next run writes the first `needed` frames.
void add_mesh(const fs::path& frames, int needed, FolderContents& contents) {
  if (!is_plain_folder(frames)) {
    if (needed > 0) contents.obstacles.push_back(frames);
    return;
  }
  const std::size_t before = contents.results.size();
  for (const int frame : frames_in(frames, mesh_extension))
    add_signed_file(frames / frame_file_name(frame, mesh_extension), frame < needed, contents);
  add_unfinished(frames, mesh_extension, contents);
  if (contents.results.size() > before) contents.results.push_back(frames);
}

void add_meshes(const fs::path& folder, const std::vector<ColliderRecord>& next, FolderContents& contents) {
  const fs::path meshes = folder / collider_folder_name;
  if (!is_plain_folder(meshes)) {
    if (is_present(meshes) && std::ranges::any_of(next, &ColliderRecord::mesh_frames))
      contents.obstacles.push_back(meshes);
    return;
  }
  const std::size_t before = contents.results.size();
  for (const std::size_t index : mesh_folders_in(folder))
    add_mesh(folder / mesh_folder(index), index < next.size() ? next[index].mesh_frames() : 0, contents);
  if (contents.results.size() > before) contents.results.push_back(meshes);
}

void add_previews(const fs::path& previews, FolderContents& contents) {
  if (!is_plain_folder(previews)) return;
  for (const int frame : frames_in(previews, "png")) {
    const fs::path picture = previews / frame_file_name(frame, "png");
    if (is_plain_file(picture)) contents.results.push_back(picture);
  }
  add_unfinished(previews, "png", contents);
  if (is_signed_movie(previews / movie_file_name)) contents.results.push_back(previews / movie_file_name);
  add_unfinished(previews / movie_file_name, contents);
  contents.results.push_back(previews);
}

/// A damaged checkpoint may have lost its signature, and no one else gives a file such a name.
void add_checkpoints(const fs::path& checkpoints, FolderContents& contents) {
  if (!is_plain_folder(checkpoints)) {
    if (is_present(checkpoints)) contents.obstacles.push_back(checkpoints);
    return;
  }
  const std::size_t before = contents.results.size();
  for (const int number : frames_in(checkpoints, checkpoint_extension, checkpoint_prefix))
    contents.results.push_back(checkpoints /
                               frame_file_name(number, checkpoint_extension, checkpoint_prefix));
  add_unfinished(checkpoints, checkpoint_extension, contents, checkpoint_prefix);
  if (contents.results.size() > before) contents.results.push_back(checkpoints);
}

/// Whether a resumed run has no use for a file of its own, or will write one of that name.
bool lies_after(const fs::path& folder, const fs::path& file, int frame) {
  const std::string name = file.filename().string();
  if (final_file_name(name)) return true;
  if (file.parent_path().parent_path() == folder / collider_folder_name) return false;
  const std::string extension = name.substr(name.rfind('.') + 1);
  return frame_number(name, extension).value_or(-1) > frame ||
         frame_number(name, extension, surface_prefix).value_or(-1) > frame;
}

void add_top_files(const fs::path& folder, bool has_run, FolderContents& contents) {
  for (const std::string_view name : {forces_file_name, statistics_file_name, record_file_name}) {
    const fs::path file = folder / name;
    add_unfinished(file, contents);
    if (has_run && is_plain_file(file)) {
      contents.results.push_back(file);
    } else if (is_present(file)) {
      contents.obstacles.push_back(file);
    }
  }
}

}  // namespace

FolderContents survey_top_files(const fs::path& folder) {
  FolderContents contents;
  add_top_files(folder, holds_run(folder), contents);
  return contents;
}

FolderContents survey_folder(const fs::path& folder, const RunRecord& next) {
  FolderContents contents;
  const bool has_run = holds_run(folder);
  add_checkpoints(folder / checkpoint_folder_name, contents);
  std::set<std::string> bodies = has_run ? earlier_bodies(folder) : std::set<std::string>();
  for (const BodyRecord& body : next.bodies) bodies.insert(body.name);
  for (const std::string& body : bodies) {
    if (is_usable_body_name(body)) add_body(folder, body, next, contents);
  }
  add_meshes(folder, next.colliders, contents);
  if (has_run) add_previews(folder / preview_folder_name, contents);
  if (has_run) add_signed_file(folder / report_file_name, false, contents);
  add_signed_file(folder / stage_file_name, std::ranges::count(next.formats, "usd") > 0, contents);
  add_top_files(folder, has_run, contents);
  return contents;
}

FolderContents survey_after(const fs::path& folder, const RunRecord& run, int frame) {
  FolderContents contents = survey_folder(folder, run);
  std::erase_if(contents.results, [&](const fs::path& path) {
    return !is_plain_file(path) || !lies_after(folder, path, frame);
  });
  std::erase_if(contents.obstacles, [&](const fs::path& path) {
    const std::string name = path.filename().string();
    return name.starts_with(frame_prefix) && is_plain_file(path) && !lies_after(folder, path, frame);
  });
  return contents;
}

int last_frame_among(const fs::path& folder, const FolderContents& contents) {
  int last = -1;
  for (const fs::path& file : contents.results) {
    if (file.parent_path().parent_path() == folder / collider_folder_name) continue;
    for (const FrameFormat& format : frame_formats)
      last = std::max(last, frame_number(file.filename().string(), format.name).value_or(-1));
  }
  return last;
}

void remove_results(const FolderContents& contents) {
  for (const fs::path& path : contents.results) {
    const bool folder = is_plain_folder(path);
    std::error_code error;
    fs::remove(path, error);
    if (error && !folder) throw InputError("cannot remove " + path.string() + ": " + error.message());
  }
}

}  // namespace pliant
