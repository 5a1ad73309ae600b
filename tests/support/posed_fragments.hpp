#pragma once

// Bodies of fragments, and frames of them, that need no solver.

#include <functional>
#include <random>

#include "geometry/make_fragment_mesh.hpp"
#include "geometry/random.hpp"
#include "pliant/frame.hpp"

namespace pliant::test {

/// A box about the origin, of six tetrahedra to a cube, whose inner vertices are shaken. A corner's UV is its
/// x and y.
inline FilledShape lattice_block(const Vec3i& cubes, double edge) {
  FilledShape shape;
  std::mt19937_64 engine(1);
  const Vec3i strides{1, cubes.x + 1, (cubes.x + 1) * (cubes.y + 1)};
  for (int vertex = 0; vertex < strides.z * (cubes.z + 1); ++vertex) {
    const Vec3i place{vertex % strides.y, vertex % strides.z / strides.y, vertex / strides.z};
    Vec3d shake = 0.3 * (random_in_unit_cube(engine) - splat(0.5));
    for (int axis = 0; axis < 3; ++axis) shake[axis] *= place[axis] % cubes[axis] == 0 ? 0 : 1;
    shape.mesh.vertices.push_back(edge * (cast<double>(place) + shake - 0.5 * cast<double>(cubes)));
    if (smallest(cubes - place) == 0) continue;
    for (int axis = 0; axis < 3; ++axis) {
      const int first = vertex + strides[axis], last = vertex + sum(strides);
      shape.mesh.tets.push_back({vertex, first, first + strides[(axis + 1) % 3], last});
      shape.mesh.tets.push_back({vertex, first + strides[(axis + 2) % 3], first, last});
    }
  }
  const auto neighbors = face_neighbors(shape.mesh);
  for (std::size_t side = 0; side < 4 * neighbors.size(); ++side) {
    if (neighbors[side / 4][side % 4] >= 0) continue;
    shape.faces.push_back(face_of(shape.mesh.tets[side / 4], int(side % 4)));
    for (const int vertex : shape.faces.back())
      shape.uvs.push_back({float(shape.mesh.vertices[vertex].x), float(shape.mesh.vertices[vertex].y)});
  }
  return shape;
}

inline FragmentMesh cut_into(const FilledShape& shape, std::size_t fragments) {
  return make_fragment_mesh(shape, make_fragments(shape.mesh, fragments, 1));
}

/// Every particle follows a motion, with its gradient by central differences. All links are whole.
inline BodyFrame posed(const FragmentMesh& rest, const std::function<Vec3d(const Vec3d&)>& motion) {
  constexpr double step = 1e-4;
  BodyFrame frame{.attributes = {{"transform", 9, {}}, {"angular_velocity", 3, {}}}, .edges = rest.links};
  for (const Vec3d& center : rest.centers) {
    const Vec3d position = motion(center);
    frame.positions.push_back({position.x, position.y, position.z});
    frame.ids.push_back(std::int32_t(frame.ids.size()));
    for (int entry = 0; entry < 9; ++entry) {
      const Vec3d along = step * identity<double>().column(entry % 3);
      frame.attributes[0].values.push_back(
          float((motion(center + along) - motion(center - along))[entry / 3] / (2 * step)));
    }
  }
  frame.velocities.resize(rest.centers.size());
  frame.attributes[1].values.resize(3 * rest.centers.size());
  return frame;
}

inline BodyFrame at_rest(const FragmentMesh& rest) {
  return posed(rest, [](const Vec3d& point) { return point; });
}

inline void break_some(BodyFrame& frame, double chance, std::mt19937_64& engine) {
  std::erase_if(frame.edges, [&](const auto& /*edge*/) { return random_in_unit_cube(engine).x < chance; });
}

inline void remove_particle(BodyFrame& frame, std::uint32_t place) {
  frame.positions.erase(frame.positions.begin() + place);
  frame.velocities.erase(frame.velocities.begin() + place);
  frame.ids.erase(frame.ids.begin() + place);
  for (auto& [name, components, values] : frame.attributes)
    values.erase(values.begin() + place * components, values.begin() + (place + 1) * components);
  std::erase_if(frame.edges, [&](const auto& edge) { return edge[0] == place || edge[1] == place; });
  for (auto& edge : frame.edges) {
    for (std::uint32_t& end : edge) end -= end > place ? 1 : 0;
  }
}

}  // namespace pliant::test
