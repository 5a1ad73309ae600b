#pragma once

// The render meshes in a body's folder.

#include <array>
#include <filesystem>
#include <optional>
#include <string_view>

#include "io/obj_surface.hpp"
#include "io/ply_surface.hpp"
#include "io/render_mesh.hpp"

namespace pliant {

struct SurfaceFormat {
  std::string_view name;  ///< after --format, and the files' extension
  void (*write)(const std::filesystem::path& file, const RenderMesh& mesh);
  RenderMesh (*read)(const std::filesystem::path& file);
};

/// Every format of surface files, the default first.
inline constexpr std::array surface_formats{
    SurfaceFormat{"ply", write_ply_surface, read_ply_surface},
    SurfaceFormat{"obj", write_obj_surface, read_obj_surface},
};

std::filesystem::path surface_file(const std::filesystem::path& body_folder, int frame,
                                   const SurfaceFormat& format);

/// A frame's surface in whichever format is there, or nothing. Throws InputError if the file is damaged.
std::optional<RenderMesh> read_surface(const std::filesystem::path& body_folder, int frame);

/// Throws InputError if write_surface would have to replace a file or a link that is not Pliant's.
void require_replaceable(const std::filesystem::path& body_folder, int frame, const SurfaceFormat& format);

/// Writes a frame's surface, and removes those that Pliant wrote for it in other formats. Throws InputError
/// as require_replaceable does, and RunError if the disk refuses.
void write_surface(const std::filesystem::path& body_folder, int frame, const SurfaceFormat& format,
                   const RenderMesh& mesh);

}  // namespace pliant
