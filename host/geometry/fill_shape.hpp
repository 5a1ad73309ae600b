#pragma once

#include "geometry/filled_shape.hpp"
#include "geometry/shape.hpp"

namespace pliant {

/// About how many tetrahedra `fill_shape` would give, without making them. Curved and flawed surfaces can
/// give more, where the volume calls for shorter edges.
double estimate_tet_count(const Shape& shape, double edge_length);

/// Fills a shape with irregular tetrahedra whose edges average about `edge_length`, or less where its surface
/// is finer. All have positive volumes, and every vertex is used. The result does not depend on the number of
/// threads. Throws InputError for a cloud, or if there would be too many.
FilledShape fill_shape(const Shape& shape, double edge_length);

}  // namespace pliant
