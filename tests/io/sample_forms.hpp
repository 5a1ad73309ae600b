#pragma once

// Frames with faces or strands. Each point has the velocity (id, 0, 0), and its x as the attribute `heat`.

#include <algorithm>
#include <vector>

#include "physics/vector.hpp"
#include "pliant/frame.hpp"

namespace pliant::test {

/// Returns its place.
inline std::uint32_t add_vertex(BodyFrame& frame, const Vec3d& position) {
  const auto place = static_cast<std::uint32_t>(frame.ids.size());
  frame.positions.push_back({position.x, position.y, position.z});
  frame.velocities.push_back({float(place), 0, 0});
  frame.ids.push_back(static_cast<std::int32_t>(place));
  if (frame.attributes.empty()) frame.attributes.push_back({"heat", 1, {}});
  frame.attributes[0].values.push_back(float(position.x));
  return place;
}

/// A cube about the origin. Its first point is its centre, which no face uses.
inline BodyFrame cube_frame(double half_side) {
  BodyFrame frame;
  add_vertex(frame, {});
  for (int corner = 0; corner < 8; ++corner)
    add_vertex(frame, half_side * cast<double>(
                                      Vec3i{corner % 2 * 2 - 1, corner / 2 % 2 * 2 - 1, corner / 4 * 2 - 1}));
  using Quad = std::array<std::uint32_t, 4>;
  for (const auto& [a, b, c, d] : {Quad{1, 3, 4, 2}, Quad{5, 6, 8, 7}, Quad{1, 2, 6, 5}, Quad{3, 7, 8, 4},
                                   Quad{1, 5, 7, 3}, Quad{2, 4, 8, 6}})
    frame.faces.insert(frame.faces.end(), {{a, b, c}, {a, c, d}});
  return frame;
}

/// A square about the origin that faces +z, of `cells` × `cells` pairs of triangles.
inline BodyFrame sheet_frame(double half_side, std::uint32_t cells) {
  BodyFrame frame;
  for (std::uint32_t row = 0; row <= cells; ++row) {
    for (std::uint32_t column = 0; column <= cells; ++column) {
      const std::uint32_t here =
          add_vertex(frame, half_side * Vec3d{2.0 * column / cells - 1, 2.0 * row / cells - 1, 0});
      const std::uint32_t above = here + cells + 1;
      if (row < cells && column < cells)
        frame.faces.insert(frame.faces.end(), {{here, here + 1, above + 1}, {here, above + 1, above}});
    }
  }
  return frame;
}

inline void add_strand(BodyFrame& frame, const std::vector<Vec3d>& points, bool is_closed = false) {
  const std::uint32_t first = add_vertex(frame, points.front());
  if (is_closed) frame.edges.push_back({first, first + static_cast<std::uint32_t>(points.size()) - 1});
  for (std::size_t index = 1; index < points.size(); ++index) {
    const std::uint32_t place = add_vertex(frame, points[index]);
    frame.edges.push_back({place - 1, place});
  }
  std::ranges::sort(frame.edges);
}

/// Points 0 to 2 are a straight strand of length 2, and 3 to 6 a square loop of side 1.
inline BodyFrame strand_and_loop() {
  BodyFrame frame;
  add_strand(frame, {{0, 0, 0}, {0, -1, 0}, {0, -2, 0}});
  add_strand(frame, {{2, 0, 0}, {3, 0, 0}, {3, 1, 0}, {2, 1, 0}}, true);
  return frame;
}

/// One of the frames above, less some points and the edges and faces that use them.
inline BodyFrame without_points(const BodyFrame& whole, const std::vector<std::int32_t>& ids) {
  const auto is_gone = [&](std::uint32_t point) { return std::ranges::count(ids, whole.ids[point]) > 0; };
  BodyFrame frame{.attributes = {{"heat", 1, {}}}};
  std::vector<std::uint32_t> places(whole.ids.size());
  for (std::uint32_t point = 0; point < places.size(); ++point) {
    if (is_gone(point)) continue;
    const auto& [x, y, z] = whole.positions[point];
    places[point] = add_vertex(frame, {x, y, z});
    frame.velocities.back() = whole.velocities[point];
    frame.ids.back() = whole.ids[point];
  }
  const auto keep_whole = [&](const auto& cells, auto& kept) {
    for (auto cell : cells) {
      if (std::ranges::any_of(cell, is_gone)) continue;
      for (std::uint32_t& corner : cell) corner = places[corner];
      kept.push_back(cell);
    }
  };
  keep_whole(whole.edges, frame.edges);
  keep_whole(whole.faces, frame.faces);
  return frame;
}

}  // namespace pliant::test
