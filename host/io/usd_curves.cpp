#include "io/usd_curves.hpp"

#include <algorithm>
#include <numeric>

#include "io/polylines.hpp"

namespace pliant {
namespace {

BodyFrame points_at(const BodyFrame& frame, const std::vector<std::uint32_t>& places) {
  BodyFrame chosen;
  for (const std::size_t place : places) {
    chosen.positions.push_back(frame.positions[place]);
    chosen.velocities.push_back(frame.velocities[place]);
    chosen.ids.push_back(frame.ids[place]);
  }
  for (const auto& [name, components, values] : frame.attributes) {
    Attribute& attribute = chosen.attributes.emplace_back(Attribute{name, components, {}});
    for (const std::size_t place : places)
      std::copy_n(&values[place * components], components, std::back_inserter(attribute.values));
  }
  return chosen;
}

}  // namespace

CurveFrame as_curves(const BodyFrame& frame) {
  CurveFrame curves;
  std::vector<std::uint32_t> places;
  for (Polyline& line : polylines_of(frame)) {
    if (line.size() == 1) line.push_back(line.front());
    curves.vertex_counts.push_back(static_cast<std::int32_t>(line.size()));
    places.insert(places.end(), line.begin(), line.end());
  }
  curves.vertices = points_at(frame, places);
  return curves;
}

std::optional<BodyFrame> from_curves(const CurveFrame& curves) {
  const std::vector<std::int32_t>& counts = curves.vertex_counts;
  const std::vector<std::int32_t>& ids = curves.vertices.ids;
  if (std::ranges::any_of(counts, [](std::int32_t count) { return count < 2; }) ||
      std::accumulate(counts.begin(), counts.end(), std::size_t{0}) != ids.size())
    return std::nullopt;

  std::vector<std::uint32_t> by_id(ids.size()), distinct, place_of(ids.size());
  std::iota(by_id.begin(), by_id.end(), 0);
  std::ranges::sort(by_id, {}, [&ids](std::uint32_t vertex) { return ids[vertex]; });
  for (const std::uint32_t vertex : by_id) {
    if (distinct.empty() || ids[distinct.back()] != ids[vertex]) distinct.push_back(vertex);
    place_of[vertex] = static_cast<std::uint32_t>(distinct.size() - 1);
  }
  BodyFrame frame = points_at(curves.vertices, distinct);
  std::size_t first = 0;
  for (const std::size_t count : counts) {
    for (std::size_t vertex = first + 1; vertex < first + count; ++vertex) {
      const auto [low, high] = std::minmax(place_of[vertex - 1], place_of[vertex]);
      if (low != high) frame.edges.push_back({low, high});
    }
    first += count;
  }
  std::ranges::sort(frame.edges);
  return frame;
}

}  // namespace pliant
