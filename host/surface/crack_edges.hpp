#pragma once

#include "io/render_mesh.hpp"

namespace pliant::surface {

/// Where a crack reaches the skin or another crack along an edge whose ends have not split, four faces or
/// more share that edge. This gives each pair of crack faces there a vertex of its own on the edge, which
/// leaves two faces at every edge and changes neither the shape nor the skin. Crack faces must come last.
void divide_crowded_edges(RenderMesh& mesh);

}  // namespace pliant::surface
