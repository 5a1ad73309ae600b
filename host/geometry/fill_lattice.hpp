#pragma once

#include "geometry/shape.hpp"
#include "geometry/tet_mesh.hpp"

namespace pliant {

/// The longest edge of a lattice that cannot step over the shape's shell, if it is one.
inline double lattice_cell(const Shape& shape, double edge_length) {
  return shape.thickness > 0 ? min(edge_length, 0.9 * shape.thickness) : edge_length;
}

/// Tetrahedra in the shape's own frame, cut from a lattice. That is made finer until the volume is within the
/// tolerated share, or until the count would be out of proportion. The default is 1%, less room for the error
/// of a measured volume. Throws InputError if there would be too many, or none.
TetMesh fill_lattice(const Shape& shape, double edge_length, double tolerated_error = 0.008);

}  // namespace pliant
