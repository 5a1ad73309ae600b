#include "io/usd_curves.hpp"

#include <numeric>
#include <stdexcept>

#include "io/crate_writer.hpp"
#include "io/usd_geometry.hpp"

namespace pliant {
namespace {

bool is_consistent(const RenderCurves& curves) {
  const auto& counts = curves.vertex_counts;
  const std::size_t vertices = std::accumulate(counts.begin(), counts.end(), std::size_t{0});
  return std::ranges::all_of(counts, [](std::int32_t count) { return count >= 2; }) &&
         curves.positions.size() == vertices && curves.velocities.size() == vertices &&
         curves.widths.size() == vertices;
}

}  // namespace

void write_usd_curves(const std::filesystem::path& file, const RenderCurves& curves, const FrameInfo& info) {
  if (!is_consistent(curves)) throw std::invalid_argument("the arrays of some curves do not fit each other");
  require_finite(curves.positions, "position", file);
  require_finite(curves.velocities, "velocity", file);
  require_finite(curves.widths, "width", file);
  const float widest = curves.widths.empty() ? 0 : std::ranges::max(curves.widths);
  const UsdPrim prim{"BasisCurves",
                     {borrowed_array("points", usd_points, curves.positions),
                      borrowed_array("velocities", usd_vectors, curves.velocities),
                      borrowed_array("curveVertexCounts", usd_ints, curves.vertex_counts),
                      borrowed_array("widths", usd_floats, curves.widths, "vertex"),
                      extent_array(curves.positions, widest / 2), display_color_array(info.color)},
                     {{"type", "linear"}}};
  write_crate(file, prim, info);
}

}  // namespace pliant
