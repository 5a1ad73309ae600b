#pragma once

#include <string>
#include <vector>

#include "geometry/filled_shape.hpp"
#include "geometry/shape.hpp"
#include "geometry/textured_mesh.hpp"

namespace pliant {

/// What is needed, beside its frames, to show an MPM body by its own skin and to crack it.
struct RestShape {
  std::vector<Vec3d> points;  ///< in the world, by id
  std::vector<Tet> tets;      ///< of those points; or none, if the solver has no mesh
  /// Facing outward. If it has no vertices of its own, it is the boundary of `tets` and indexes `points`.
  TexturedMesh skin;
  /// These place the skin's vertices, which are kept in the shape's own frame so that flat sides are exact.
  Vec3d center{};
  Mat3d axes = identity<double>();
  bool is_box = false;
  std::string remark;  ///< for the user, if the tetrahedra only approximate the skin
};

/// Of a body of particles, whose shape is not a cloud. Throws InputError if a shell or a level set is too
/// thin to be given a skin.
RestShape rest_shape_of(const Shape& shape, double spacing, std::vector<Vec3d> points);

/// Of a body whose points are the vertices of its tetrahedra.
RestShape rest_shape_of(const FilledShape& shape);

}  // namespace pliant
