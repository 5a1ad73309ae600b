#pragma once

// The steps from a field to a mesh that do not depend on the field. A Field gives its `level_set` in a block,
// and a `sample` and a `velocity` at a place.

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <vector>

#include "io/render_mesh.hpp"
#include "surface/quad_mesh.hpp"
#include "surface/voxel_block.hpp"

namespace pliant::surface {

inline bool has_both_signs(const BlockValues& values) {
  int inside = 0;
  for (const auto& plane : values.rows) {
    for (const BlockValues::Row& row : plane) {
      for (int z = 0; z < BlockValues::side; ++z) inside += row[z] < 0 ? 1 : 0;
    }
  }
  return inside > 0 && inside < BlockValues::side * BlockValues::side * BlockValues::side;
}

/// Those of the blocks among whose BlockValues the surface passes.
template <class Field>
std::vector<BlockKey> crossed_blocks(const std::vector<BlockKey>& reached, const Field& field) {
  std::vector<char> crossed(reached.size());
  tbb::parallel_for(std::size_t{0}, reached.size(), [&](std::size_t block) {
    crossed[block] = has_both_signs(field.level_set(reached[block]));
  });
  std::vector<BlockKey> blocks;
  for (std::size_t block = 0; block < reached.size(); ++block) {
    if (crossed[block]) blocks.push_back(reached[block]);
  }
  return blocks;
}

/// Contouring cuts corners by an amount that depends on where the voxels fall. A Newton step onto the field's
/// own surface takes that away, and a long one is followed by more, up to `most_steps`. Returns the unit
/// normals.
template <class Field>
std::vector<Vec3f> project(QuadMesh& mesh, const Field& field, int most_steps = 1) {
  constexpr float longest_step = 0.25;  // voxels; the gradient misleads where two surfaces nearly touch
  std::vector<Vec3f> normals(mesh.vertices.size());
  tbb::parallel_for(std::size_t{0}, normals.size(), [&](std::size_t vertex) {
    for (int count = 0; count < most_steps; ++count) {
      const auto [value, gradient] = field.sample(mesh.vertices[vertex]);
      const float slope = length(gradient);
      if (slope < 1e-6F) return;
      normals[vertex] = (1 / slope) * gradient;
      const float step = std::clamp(value / slope, -longest_step, longest_step);
      mesh.vertices[vertex] = mesh.vertices[vertex] - cast<double>(step * normals[vertex]);
      if (std::abs(step) < longest_step / 2) return;
    }
  });
  return normals;
}

template <class Field>
RenderMesh render_mesh_of(const QuadMesh& mesh, const Field& field, double voxel_size) {
  RenderMesh result;
  result.positions.resize(mesh.vertices.size());
  result.velocities.resize(mesh.vertices.size());
  tbb::parallel_for(std::size_t{0}, mesh.vertices.size(), [&](std::size_t vertex) {
    const Vec3f position = cast<float>(voxel_size * mesh.vertices[vertex]);
    const Vec3f velocity = field.velocity(mesh.vertices[vertex]);
    result.positions[vertex] = {position.x, position.y, position.z};
    result.velocities[vertex] = {velocity.x, velocity.y, velocity.z};
  });
  result.triangles.reserve(2 * mesh.quads.size());
  for (const Quad& quad : mesh.quads) {
    const auto [a, b, c, d] = from_shorter_diagonal(mesh, quad);
    result.triangles.push_back({a, b, c});
    if (c != d) result.triangles.push_back({a, c, d});
  }
  return result;
}

}  // namespace pliant::surface
