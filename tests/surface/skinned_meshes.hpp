#pragma once

#include <gtest/gtest.h>

#include <map>
#include <set>

#include "cpu/executor.hpp"
#include "geometry/disjoint_sets.hpp"
#include "support/posed_fragments.hpp"
#include "surface/skinned_body.hpp"

namespace pliant::test {

struct Skinned {
  explicit Skinned(const FragmentMesh& rest, cpu::InstructionSet set = cpu::InstructionSet::sse2)
      : executor(set), body(executor, rest) {}

  RenderMesh operator()(const BodyFrame& frame) { return body.surface(frame); }

  cpu::Executor executor;
  surface::SkinnedBody<cpu::Executor> body;
};

inline Vec3d vertex_at(const RenderMesh& mesh, std::size_t vertex) {
  const auto& [x, y, z] = mesh.positions[vertex];
  return {x, y, z};
}

inline Triangle face_at(const RenderMesh& mesh, std::size_t face) {
  const auto& [a, b, c] = mesh.triangles[face];
  return {vertex_at(mesh, a), vertex_at(mesh, b), vertex_at(mesh, c)};
}

/// The directed edges that are not in exactly one face, with their opposites in exactly one other.
inline std::vector<surface::Link> faulty_edges(const RenderMesh& mesh) {
  std::vector<surface::Link> edges, faulty;
  for (const auto& [a, b, c] : mesh.triangles) edges.insert(edges.end(), {{a, b}, {b, c}, {c, a}});
  std::ranges::sort(edges);
  for (const auto& [a, b] : edges) {
    const auto [first, end] = std::equal_range(edges.begin(), edges.end(), surface::Link{b, a});
    if (a == b || end - first != 1) faulty.push_back({a, b});
  }
  return faulty;
}

inline double enclosed_volume(const RenderMesh& mesh) {
  double total = 0;
  for (std::size_t face = 0; face < mesh.triangles.size(); ++face)
    total += dot(area_vector(face_at(mesh, face)), face_at(mesh, face).a) / 3;
  return total;
}

inline std::size_t piece_count(const RenderMesh& mesh) {
  DisjointSets sets(mesh.positions.size());
  for (const auto& [a, b, c] : mesh.triangles) {
    sets.join(int(a), int(b));
    sets.join(int(a), int(c));
  }
  std::set<int> pieces;
  for (int vertex = 0; vertex < std::ssize(mesh.positions); ++vertex) pieces.insert(sets.find(vertex));
  return pieces.size();
}

inline std::size_t crack_count(const RenderMesh& mesh) { return std::ranges::count(mesh.cracks, 1); }

}  // namespace pliant::test
