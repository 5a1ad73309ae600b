#pragma once

#include "io/render_mesh.hpp"
#include "pliant/frame.hpp"

namespace pliant::surface {

/// A closed tube around each of the frame's strands, with a ring of vertices at each point. A point without
/// edges gets none.
RenderMesh tubes_around(const BodyFrame& frame, double radius);

}  // namespace pliant::surface
