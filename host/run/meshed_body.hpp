#pragma once

#include "geometry/filled_shape.hpp"
#include "run/model.hpp"
#include "run/seeding.hpp"

namespace pliant {

inline constexpr double elements_per_vertex = 5.5;

/// About how many tetrahedra a Lagrangian body has.
double expected_elements(const BodyDescription& body);

/// A Lagrangian body's tetrahedra, with the skin that shows them. Throws InputError.
FilledShape mesh_shape(const SceneDescription& scene, std::size_t index);

/// Gives the body a point for each vertex, and its elements.
void place_vertices(const TetMesh& mesh, double cell_size, Body& body);

/// The share of the body's volume that is inside colliders or beyond the domain's walls.
double covered_share(const TetMesh& mesh, const SeedFilter& filter, const Shape& own);

}  // namespace pliant
