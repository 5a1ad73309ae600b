#pragma once

// All that Pliant asks of OpenVDB, whose headers are slow to compile and so are kept to one source file.

#include <filesystem>
#include <functional>
#include <memory>
#include <string>

#include "geometry/triangle_mesh.hpp"
#include "physics/matrix.hpp"

namespace pliant {

/// Sparse voxels that are negative inside a solid. Copies share them, and any thread may read them.
class VdbGrid {
 public:
  /// The level set called `name` in a .vdb file, or with an empty name its only one. Throws InputError.
  static VdbGrid read(const std::filesystem::path& file, const std::string& name);

  /// Distances from a closed surface, out to `reach` on both sides, with voxel (0, 0, 0) at the origin.
  static VdbGrid around(const TriangleMesh& surface, double voxel_size, double reach,
                        const std::function<bool(const Vec3d&)>& is_inside);

  /// Voxel (i, j, k) is at origin + steps (i, j, k).
  Vec3d origin() const;
  Mat3d steps() const;

  float voxel(const Vec3i& index) const;
  /// The value far outside.
  float background() const;

  /// Visits the voxels of the band about the surface.
  void for_each_voxel(const std::function<void(const Vec3i&, float)>& visit) const;

  /// Visits the places where the surface cuts the line between two neighbouring voxels, as indices.
  void for_each_crossing(const std::function<void(const Vec3d&)>& visit) const;

  /// The triangles on which the value is zero.
  TriangleMesh surface() const;

 private:
  struct Storage;
  explicit VdbGrid(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {}

  std::shared_ptr<const Storage> storage_;
};

}  // namespace pliant
