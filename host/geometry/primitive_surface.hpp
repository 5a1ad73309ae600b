#pragma once

#include "geometry/shape.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// Irregular triangles with their corners on a bounded primitive, in the shape's own frame and facing
/// outward. Round sides get shorter edges where they need them to keep the volume within 1%.
TriangleMesh primitive_surface(const Shape& shape, double longest_edge);

}  // namespace pliant
