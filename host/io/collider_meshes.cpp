#include "io/collider_meshes.hpp"

#include <utility>

#include "io/layout.hpp"
#include "io/ply_mesh.hpp"
#include "io/surface_nets.hpp"
#include "io/writable_file.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

namespace fs = std::filesystem;

void write_frames(const fs::path& folder, const ColliderRecord& collider) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw_write_error(folder, error);
  if (!collider.mesh) {
    write_ply_mesh(folder / frame_file_name(0, mesh_extension),
                   triangulate(*collider.level_set, collider.shape.half_size));
    return;
  }
  int frame = 0;
  for (const std::vector<Vec3f>& vertices : collider.mesh->frames)
    write_ply_mesh(folder / frame_file_name(frame++, mesh_extension), {vertices, collider.mesh->triangles});
}

MeshSurface read_frames(const fs::path& folder, const MeshFiles& files) {
  MeshSurface surface{.fps = files.fps, .thickness = files.thickness};
  for (int frame = 0; frame < files.frames; ++frame) {
    const fs::path file = folder / frame_file_name(frame, mesh_extension);
    PlyMesh mesh = read_ply_mesh(file);
    if (frame == 0) {
      surface.triangles = std::move(mesh.triangles);
    } else if (mesh.triangles != surface.triangles || mesh.vertices.size() != surface.frames[0].size()) {
      throw InputError("cannot read " + file.string() + ": it is not the mesh of the first frame");
    }
    surface.frames.push_back(std::move(mesh.vertices));
  }
  return surface;
}

}  // namespace

void write_collider_meshes(const fs::path& folder, const RunRecord& record) {
  for (std::size_t index = 0; index < record.colliders.size(); ++index) {
    const ColliderRecord& collider = record.colliders[index];
    if (collider.mesh || collider.level_set) write_frames(folder / mesh_folder(index), collider);
  }
}

void read_collider_meshes(const fs::path& folder, RunRecord& record) {
  for (std::size_t index = 0; index < record.colliders.size(); ++index) {
    ColliderRecord& collider = record.colliders[index];
    if (const auto& files = collider.mesh_files)
      collider.mesh = std::make_shared<const MeshSurface>(read_frames(folder / mesh_folder(index), *files));
  }
}

}  // namespace pliant
