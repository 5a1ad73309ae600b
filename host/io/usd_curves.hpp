#pragma once

// USD's curves list their vertices strand after strand, and share none. So a loop repeats its first point,
// and so does a point on its own, as a curve needs two.

#include <cstdint>
#include <optional>
#include <vector>

#include "pliant/frame.hpp"

namespace pliant {

struct CurveFrame {
  std::vector<std::int32_t> vertex_counts;  ///< one per strand
  BodyFrame vertices;                       ///< without edges
};

CurveFrame as_curves(const BodyFrame& frame);

/// The inverse of as_curves, or nothing if the counts do not fit the vertices.
std::optional<BodyFrame> from_curves(const CurveFrame& curves);

}  // namespace pliant
