#include "geometry/shells.hpp"

#include <algorithm>
#include <map>
#include <span>
#include <tuple>
#include <utility>

#include "geometry/box_tree.hpp"

namespace pliant {
namespace {

/// One side of one face.
struct Edge {
  int low, high;  ///< vertices
  int owner;      ///< the face, or the group of faces
  int direction;  ///< +1 from low to high, or -1
};

/// Sorted, so that the edges between the same two vertices are together.
template <class Owner>
std::vector<Edge> list_edges(const std::vector<Face>& faces, const Owner& owner_of) {
  std::vector<Edge> edges;
  edges.reserve(3 * faces.size());
  for (std::size_t face = 0; face < faces.size(); ++face) {
    for (int side = 0; side < 3; ++side) {
      const int from = faces[face][side], to = faces[face][(side + 1) % 3];
      edges.push_back({min(from, to), max(from, to), owner_of(static_cast<int>(face)), from < to ? 1 : -1});
    }
  }
  std::ranges::sort(edges, {}, [](const Edge& edge) { return std::tuple(edge.low, edge.high, edge.owner); });
  return edges;
}

/// Calls `visit` on each run of edges that agree in `key`.
template <class Key, class Visit>
void for_each_run(const std::vector<Edge>& edges, const Key& key, const Visit& visit) {
  for (std::size_t first = 0, last = 0; first < edges.size(); first = last) {
    while (last < edges.size() && key(edges[last]) == key(edges[first])) ++last;
    visit(std::span(edges).subspan(first, last - first));
  }
}

struct Neighbor {
  int face;
  bool agrees;
};

/// The faces across those edges that exactly two faces share.
std::vector<std::vector<Neighbor>> find_neighbors(const std::vector<Face>& faces) {
  std::vector<std::vector<Neighbor>> neighbors(faces.size());
  for_each_run(
      list_edges(faces, [](int face) { return face; }),
      [](const Edge& edge) { return std::pair(edge.low, edge.high); },
      [&](std::span<const Edge> run) {
        if (run.size() != 2) return;
        const bool agrees = run[0].direction != run[1].direction;
        neighbors[run[0].owner].push_back({run[1].owner, agrees});
        neighbors[run[1].owner].push_back({run[0].owner, agrees});
      });
  return neighbors;
}

/// The edges of each group that its own faces do not cancel. A closed group has none.
std::vector<Edge> find_rims(const std::vector<Face>& faces, DisjointSets& groups) {
  std::vector<Edge> rims;
  for_each_run(
      list_edges(faces, [&](int face) { return groups.find(face); }),
      [](const Edge& edge) { return std::tuple(edge.low, edge.high, edge.owner); },
      [&](std::span<const Edge> run) {
        int balance = 0;
        for (const Edge& edge : run) balance += edge.direction;
        rims.insert(rims.end(), abs(balance), {run[0].low, run[0].high, run[0].owner, balance > 0 ? 1 : -1});
      });
  return rims;
}

double distance_to_segment(const Vec3d& point, const Vec3d& start, const Vec3d& end) {
  const Vec3d along = end - start;
  return length(point - start - clamp(dot(point - start, along) / dot(along, along), 0.0, 1.0) * along);
}

/// Two rims meet where the middle of an edge of one is beside an edge of the other.
void join_across_cracks(const std::vector<Vec3d>& vertices, const std::vector<Edge>& rims,
                        DisjointSets& groups) {
  constexpr double widest_crack = 0.1;  // of the shorter edge
  std::vector<Bounds> boxes;
  boxes.reserve(rims.size());
  for (const Edge& edge : rims) {
    boxes.push_back(merged({vertices[edge.low], vertices[edge.low]}, vertices[edge.high]));
  }
  const BoxTree tree(boxes);
  for (std::size_t index = 0; index < rims.size(); ++index) {
    const Vec3d center = middle(boxes[index]);
    const double reach = widest_crack * length(extent(boxes[index]));
    tree.for_each_near(widened({center, center}, reach), [&](int other) {
      const double gap = distance_to_segment(center, vertices[rims[other].low], vertices[rims[other].high]);
      if (gap <= min(reach, widest_crack * length(extent(boxes[other])))) {
        groups.join(rims[index].owner, rims[other].owner);
      }
    });
  }
}

}  // namespace

DisjointSets orient_patches(const TriangleMesh& mesh, std::vector<Face>& faces) {
  const std::vector<std::vector<Neighbor>> neighbors = find_neighbors(faces);
  DisjointSets patches(faces.size());
  std::vector<int> sides(faces.size(), 0);  // +1 where a face is wound like its patch's first, else -1
  for (int first = 0; first < std::ssize(faces); ++first) {
    if (sides[first] != 0) continue;
    sides[first] = 1;
    std::vector<int> patch{first};
    double vote = 0;
    for (std::size_t next = 0; next < patch.size(); ++next) {
      const int face = patch[next];
      patches.join(first, face);
      vote += sides[face] * length(area_vector(mesh.triangle(faces[face])));
      for (const Neighbor& neighbor : neighbors[face]) {
        if (sides[neighbor.face] != 0) continue;
        sides[neighbor.face] = neighbor.agrees ? sides[face] : -sides[face];
        patch.push_back(neighbor.face);
      }
    }
    for (const int face : patch) {
      if ((sides[face] > 0) != (vote >= 0)) std::swap(faces[face][1], faces[face][2]);
    }
  }
  return patches;
}

std::vector<Shell> find_shells(const TriangleMesh& mesh) {
  std::vector<Face> faces = mesh.faces;
  DisjointSets groups = orient_patches(mesh, faces);
  std::vector<Edge> rims = find_rims(faces, groups);
  if (!rims.empty()) {
    join_across_cracks(mesh.vertices, rims, groups);
    rims = find_rims(faces, groups);
  }

  std::map<int, Shell> by_group;
  for (int face = 0; face < std::ssize(faces); ++face) {
    by_group[groups.find(face)].triangles.push_back(mesh.triangle(faces[face]));
  }
  for (const Edge& edge : rims) {
    const Vec3d &low = mesh.vertices[edge.low], &high = mesh.vertices[edge.high];
    by_group[edge.owner].rim.push_back(edge.direction > 0 ? Segment{low, high} : Segment{high, low});
  }

  std::vector<Shell> shells;
  shells.reserve(by_group.size());
  for (auto& [group, shell] : by_group) shells.push_back(std::move(shell));
  return shells;
}

}  // namespace pliant
