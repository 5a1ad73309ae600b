#include "io/surface_files.hpp"

#include <string>

#include "io/file_top.hpp"
#include "io/layout.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;

fs::file_status status_of(const fs::path& path) {
  std::error_code unknown;
  return fs::symlink_status(path, unknown);
}

/// An empty file is what a power cut leaves of a surface, and nothing is lost with it.
bool is_ours(const fs::path& file) {
  if (!fs::is_regular_file(status_of(file))) return false;
  std::error_code unknown;
  return top_of(file).find(signature) != std::string::npos || fs::is_empty(file, unknown);
}

}  // namespace

fs::path surface_file(const fs::path& body_folder, int frame, const SurfaceFormat& format) {
  return body_folder / frame_file_name(frame, format.name, surface_prefix);
}

std::optional<RenderMesh> read_surface(const fs::path& body_folder, int frame) {
  for (const SurfaceFormat& format : surface_formats) {
    const fs::path file = surface_file(body_folder, frame, format);
    if (is_ours(file)) return format.read(file);
  }
  return std::nullopt;
}

void require_replaceable(const fs::path& body_folder, int frame, const SurfaceFormat& format) {
  const fs::path file = surface_file(body_folder, frame, format);
  if (fs::exists(status_of(file)) && !is_ours(file))
    throw InputError(file.string() + " is in the way, and Pliant did not write it. Move or rename it");
}

void write_surface(const fs::path& body_folder, int frame, const SurfaceFormat& format,
                   const RenderMesh& mesh, FrameInfo info) {
  require_replaceable(body_folder, frame, format);
  info.frame = frame;
  format.write(surface_file(body_folder, frame, format), mesh, info);
  for (const SurfaceFormat& other : surface_formats) {
    const fs::path stale = surface_file(body_folder, frame, other);
    if (other.name == format.name || !is_ours(stale)) continue;
    std::error_code error;
    fs::remove(stale, error);
    if (error) throw RunError("cannot remove " + stale.string() + ": " + error.message());
  }
}

}  // namespace pliant
