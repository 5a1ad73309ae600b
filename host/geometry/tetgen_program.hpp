#pragma once

#include <stdexcept>
#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// A surface cannot be filled with its triangles kept. `what()` is a clause for the user.
class SurfaceRefused : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// TetGen crashed or gave a wrong result, which it may not do with the same surface in another order.
class TetgenMishap : public SurfaceRefused {
 public:
  using SurfaceRefused::SurfaceRefused;
};

/// Has the `tetgen` program fill all that a closed surface encloses, cavities too. The vertices are those of
/// the surface, then `inner_points`, then any that it adds. Throws SurfaceRefused if the program is missing,
/// fails or runs for longer than `seconds`, and RunError if its files cannot be written.
TetMesh run_tetgen(const TriangleMesh& surface, const std::vector<Vec3d>& inner_points, double seconds);

}  // namespace pliant
