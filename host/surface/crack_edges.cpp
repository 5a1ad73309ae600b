#include "surface/crack_edges.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <tuple>

#include "solvers/lists.hpp"

namespace pliant::surface {
namespace {

using CornerVertices = std::array<std::uint32_t, 3>;

/// A face's side, filed under the lower of its ends.
struct FaceSide {
  std::uint32_t higher_end;
  bool falls;  ///< whether it runs from the higher end
  std::uint32_t face, corner;

  auto rank() const { return std::tuple(higher_end, falls, face, corner); }
};

/// For each side of a face, from its corner to the next, the vertex that is put on it.
using Insertions = std::array<std::optional<std::uint32_t>, 3>;

std::uint32_t add_vertex_between(RenderMesh& mesh, std::uint32_t a, std::uint32_t b, float share) {
  for (auto* values : {&mesh.positions, &mesh.velocities}) {
    std::array<float, 3> value = (*values)[a];
    for (int axis = 0; axis < 3; ++axis) value[axis] += share * ((*values)[b][axis] - value[axis]);
    values->push_back(value);
  }
  return std::uint32_t(mesh.positions.size() - 1);
}

/// `sides` are those along one edge, in order. Faces are paired from the last, so the skin's are left over.
void divide_edge(RenderMesh& mesh, std::uint32_t lower_end, std::span<const FaceSide> sides,
                 std::map<std::uint32_t, Insertions>& insertions) {
  const std::size_t rising = std::ranges::count(sides, false, &FaceSide::falls);
  const std::size_t pairs = std::min(rising, sides.size() - rising);
  for (std::size_t pair = 1; pair <= pairs && 2 * pair < sides.size(); ++pair) {
    const FaceSide &up = sides[rising - pair], &down = sides[sides.size() - pair];
    if (mesh.cracks[up.face] == 0 || mesh.cracks[down.face] == 0) return;
    insertions[up.face][up.corner] = insertions[down.face][down.corner] =
        add_vertex_between(mesh, lower_end, up.higher_end, 1 / float(pair + 1));
  }
}

void divide_face(RenderMesh& mesh, std::uint32_t face, const Insertions& insertions) {
  const CornerVertices whole = mesh.triangles[face];
  std::vector<CornerVertices> parts{whole};
  for (int side = 0; side < 3; ++side) {
    const std::optional<std::uint32_t>& vertex = insertions[side];
    if (!vertex) continue;
    const std::uint32_t start = whole[side], end = whole[(side + 1) % 3];
    CornerVertices& part = *std::ranges::find_if(parts, [&](const CornerVertices& one) {
      return std::ranges::count(one, start) > 0 && std::ranges::count(one, end) > 0;
    });
    CornerVertices other = part;
    std::ranges::replace(part, start, *vertex);
    std::ranges::replace(other, end, *vertex);
    parts.push_back(other);
  }
  mesh.triangles[face] = parts.front();
  mesh.triangles.insert(mesh.triangles.end(), parts.begin() + 1, parts.end());
}

}  // namespace

void divide_crowded_edges(RenderMesh& mesh) {
  if (mesh.cracks.empty() || mesh.cracks.back() == 0) return;
  const std::size_t vertices = mesh.positions.size();
  Lists<FaceSide> sides(vertices, [&](const auto& add) {
    for (std::uint32_t face = 0; face < mesh.triangles.size(); ++face) {
      for (std::uint32_t corner = 0; corner < 3; ++corner) {
        const std::uint32_t start = mesh.triangles[face][corner],
                            end = mesh.triangles[face][(corner + 1) % 3];
        add(std::min(start, end), FaceSide{std::max(start, end), start > end, face, corner});
      }
    }
  });
  std::map<std::uint32_t, Insertions> insertions;
  for (std::uint32_t vertex = 0; vertex < vertices; ++vertex) {
    std::ranges::sort(sides[vertex], {}, &FaceSide::rank);
    for (std::span<const FaceSide> left = sides[vertex]; !left.empty();) {
      const std::size_t count = std::ranges::count(left, left.front().higher_end, &FaceSide::higher_end);
      divide_edge(mesh, vertex, left.first(count), insertions);
      left = left.subspan(count);
    }
  }
  for (const auto& [face, on_sides] : insertions) divide_face(mesh, face, on_sides);
  mesh.cracks.resize(mesh.triangles.size(), 1);
  if (!mesh.uvs.empty()) mesh.uvs.resize(3 * mesh.triangles.size());
}

}  // namespace pliant::surface
