#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "geometry/bounds.hpp"
#include "physics/primitive.hpp"

namespace pliant {

class Solid;
struct TetMesh;
struct TexturedMesh;

/// A scale, then a rotation, then a translation, all about the origin.
struct Transform {
  Vec3d scale{1, 1, 1};  ///< positive
  Mat3d rotation = identity<double>();
  Vec3d translation{};
};

struct PointCloud {
  std::vector<Vec3d> positions;  ///< in the world
  double point_volume = 0;
};

/// A solid placed in the world. It is described in its own frame, which `primitive.center` and
/// `primitive.axes` place, so nothing about it loses precision far from the origin.
struct Shape {
  Shape() = default;
  Shape(const Primitive& placed) : primitive(placed) {}

  Primitive primitive;  ///< for a solid or a cloud, the box around it
  /// Deforms the primitive within its frame: how an unevenly scaled sphere, cylinder or capsule is held.
  std::optional<Mat3d> stretch;
  std::shared_ptr<const Solid> solid;       ///< in the shape's own frame; or null
  std::shared_ptr<const PointCloud> cloud;  ///< or null

  // What a solid was made from, where that matters to its tetrahedra.
  std::shared_ptr<const TexturedMesh>
      surface;                          ///< a mesh file's triangles, in the shape's own frame; or null
  std::shared_ptr<const TetMesh> tets;  ///< in the shape's own frame; or null
  double thickness = 0;                 ///< of a shell
};

/// The result has a `stretch` only if no plain primitive has its form.
Shape place_primitive(const Primitive& primitive, const Transform& transform);

/// A box along the axes that has been scaled already, once it is rotated and translated.
Primitive placed_box(const Vec3d& center, const Vec3d& size, const Transform& transform);

/// The solid that a mesh file encloses. Throws InputError, as do the other functions that read a file.
Shape load_mesh_shape(const std::filesystem::path& file, const Transform& transform = {});

/// A shell centred on the surface in a mesh file. The thickness is not scaled.
Shape load_shell_shape(const std::filesystem::path& file, double thickness, const Transform& transform = {});

/// The solid that the tetrahedra of a file fill.
Shape load_tets_shape(const std::filesystem::path& file, const Transform& transform = {});

/// The inside of a level set in a .vdb file: the one called `grid`, or with an empty name the only one.
Shape load_volume_shape(const std::filesystem::path& file, const std::string& grid,
                        const Transform& transform = {});

std::vector<Vec3d> placed_points(std::vector<Vec3d> points, const Transform& transform);

/// Points that stand for spacing³ each.
Shape cloud_shape(std::vector<Vec3d> positions, double spacing);

/// The tightest box along the world's axes. A plane reaches `unlimited` in every direction.
Bounds bounds(const Shape& shape);

/// The tightest box in the shape's own frame. It is centred on zero.
Bounds own_bounds(const Shape& shape);

/// In m³. Infinite for a plane.
double volume(const Shape& shape);

}  // namespace pliant
