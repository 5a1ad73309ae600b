#pragma once

#include "geometry/shape.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

/// The closed surface of a sphere, a cylinder or a capsule, in the world. Its area and second moments are
/// right to about 0.1%, and its triangles are as long and thin as that allows. It has up to a million, to
/// keep those that go round it shorter than the spacing.
TriangleMesh lathed_surface(const Shape& shape, double spacing);

}  // namespace pliant
