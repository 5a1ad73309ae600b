#pragma once

// The render meshes in a body's folder.

#include <array>
#include <filesystem>
#include <optional>
#include <string_view>

#include "io/obj_surface.hpp"
#include "io/ply_surface.hpp"
#include "io/render_mesh.hpp"
#include "io/usd_mesh.hpp"

namespace pliant {

struct SurfaceFormat {
  std::string_view name;  ///< after --format, and the files' extension
  void (*write)(const std::filesystem::path& file, const RenderMesh& mesh, const FrameInfo& info);
  RenderMesh (*read)(const std::filesystem::path& file);
};

/// Adapts the writer of a format that records only the mesh.
template <auto write>
void write_mesh_alone(const std::filesystem::path& file, const RenderMesh& mesh, const FrameInfo&) {
  write(file, mesh);
}

/// Every format of surface files, the default first.
inline constexpr std::array surface_formats{
    SurfaceFormat{"ply", write_mesh_alone<write_ply_surface>, read_ply_surface},
    SurfaceFormat{"obj", write_mesh_alone<write_obj_surface>, read_obj_surface},
    SurfaceFormat{"usd", write_usd_mesh, read_usd_mesh},
};

std::filesystem::path surface_file(const std::filesystem::path& body_folder, int frame,
                                   const SurfaceFormat& format);

/// The surface that Pliant wrote for a frame, in whichever format, or nothing. Throws InputError if the file
/// is damaged.
std::optional<RenderMesh> read_surface(const std::filesystem::path& body_folder, int frame);

/// Throws InputError if write_surface would have to replace a file or a link that is not Pliant's.
void require_replaceable(const std::filesystem::path& body_folder, int frame, const SurfaceFormat& format);

/// Writes a frame's surface, and removes those that Pliant wrote for it in other formats. Throws InputError
/// as require_replaceable does, and RunError if the disk refuses. USD also records the rate and
/// the colour in `info`.
void write_surface(const std::filesystem::path& body_folder, int frame, const SurfaceFormat& format,
                   const RenderMesh& mesh, FrameInfo info = {});

}  // namespace pliant
