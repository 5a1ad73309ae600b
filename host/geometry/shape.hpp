#pragma once

#include <filesystem>
#include <memory>
#include <optional>

#include "geometry/bounds.hpp"
#include "physics/primitive.hpp"

namespace pliant {

class MeshSolid;

/// A scale, then a rotation, then a translation, all about the origin.
struct Transform {
  Vec3d scale{1, 1, 1};  ///< positive
  Mat3d rotation = identity<double>();
  Vec3d translation{};
};

/// A solid placed in the world. It is described in its own frame, which `primitive.center` and
/// `primitive.axes` place, so nothing about it loses precision far from the origin.
struct Shape {
  Shape() = default;
  Shape(const Primitive& placed) : primitive(placed) {}

  Primitive primitive;  ///< for a mesh, the box around it
  /// Deforms the primitive within its frame: how an unevenly scaled sphere, cylinder or capsule is held.
  std::optional<Mat3d> stretch;
  std::shared_ptr<const MeshSolid> mesh;  ///< in the shape's own frame; null for a primitive
};

/// The result has a `stretch` only if no plain primitive has its form.
Shape place_primitive(const Primitive& primitive, const Transform& transform);

/// The solid that a mesh file encloses. Throws InputError.
Shape load_mesh_shape(const std::filesystem::path& file, const Transform& transform = {});

/// The tightest box along the world's axes. A plane reaches `unlimited` in every direction.
Bounds bounds(const Shape& shape);

/// The tightest box in the shape's own frame. It is centred on zero.
Bounds own_bounds(const Shape& shape);

/// In m³. Infinite for a plane.
double volume(const Shape& shape);

}  // namespace pliant
