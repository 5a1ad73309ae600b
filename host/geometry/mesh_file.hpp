#pragma once

#include <filesystem>

#include "geometry/textured_mesh.hpp"

namespace pliant {

/// Every triangle of an OBJ, STL, PLY, glTF, GLB or FBX file, with polygons split and node transforms
/// applied. Nothing is welded or repaired. Throws InputError with the file's name and the cause.
TriangleMesh read_mesh_file(const std::filesystem::path& file);

/// The same, with the first set of texture coordinates if the file has any. Their origin is at the lower
/// left.
TexturedMesh read_textured_mesh(const std::filesystem::path& file);

struct MeshFrame {
  TriangleMesh mesh;
  /// A hash of the file's polygons before they are split, which moving their vertices does not change.
  std::size_t topology = 0;
};

/// As `read_mesh_file`. In two files with the same topology, vertices with the same index correspond.
MeshFrame read_mesh_frame(const std::filesystem::path& file);

}  // namespace pliant
