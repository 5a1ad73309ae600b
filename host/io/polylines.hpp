#pragma once

#include <cstdint>
#include <vector>

#include "pliant/frame.hpp"

namespace pliant {

/// Places in a frame's list of points, each joined to the next by an edge. A loop ends where it began.
using Polyline = std::vector<std::uint32_t>;

/// The frame's strands, as far as they are whole. Every edge is in one of them, and a point without edges is
/// one by itself.
std::vector<Polyline> polylines_of(const BodyFrame& frame);

}  // namespace pliant
