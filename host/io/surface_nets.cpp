#include "io/surface_nets.hpp"

#include <cmath>
#include <unordered_map>
#include <utility>

#include "physics/motion.hpp"

// Each edge of a lattice that crosses the surface gives a quadrilateral. It joins the four cells around the
// edge, and a cell's vertex is the mean of the crossings on its edges.

namespace pliant {
namespace {

Vec3i step_along(int axis) { return {axis == 0, axis == 1, axis == 2}; }

/// Every n-th voxel of a box, and a layer of nodes around it that count as outside the solid.
class Lattice {
 public:
  Lattice(const LevelSet& level_set, const Vec3d& half_size, double most_samples) : level_set_(level_set) {
    for (int axis = 0; axis < 3; ++axis) {
      low_[axis] = int(std::floor((-half_size[axis] - level_set.origin[axis]) / level_set.voxel_size));
      high_[axis] = int(std::ceil((half_size[axis] - level_set.origin[axis]) / level_set.voxel_size));
    }
    for (;; ++stride_) {
      for (int axis = 0; axis < 3; ++axis) counts_[axis] = (high_[axis] - low_[axis]) / stride_ + 3;
      if (double(counts_.x) * counts_.y * counts_.z <= most_samples || largest(counts_) == 3) break;
    }
    inside_.resize(std::size_t(counts_.x) * counts_.y * counts_.z);
    for_each_cell([&](const Vec3i& node) { inside_[index_of(node)] = value_at(voxel_of(node)) < 0; });
  }

  /// Calls `visit` with the lowest node of each cell.
  template <class Visit>
  void for_each_cell(const Visit& visit) const {
    for (int x = 0; x + 1 < counts_.x; ++x) {
      for (int y = 0; y + 1 < counts_.y; ++y) {
        for (int z = 0; z + 1 < counts_.z; ++z) visit(Vec3i{x, y, z});
      }
    }
  }

  std::size_t index_of(const Vec3i& node) const {
    return (std::size_t(node.x) * counts_.y + node.y) * counts_.z + node.z;
  }

  bool inside(const Vec3i& node) const { return inside_[index_of(node)]; }

  /// Where the surface crosses the edge from a node along an axis. Only voxels near the surface hold true
  /// distances, so the edge is first halved down to one voxel.
  Vec3d crossing(const Vec3i& node, int axis) const {
    const Vec3i start = voxel_of(node), step = step_along(axis);
    int before = 0;
    for (int after = stride_; after - before > 1;) {
      const int middle = (before + after) / 2;
      ((value_at(start + middle * step) < 0) == inside(node) ? before : after) = middle;
    }
    const Vec3i voxel = start + before * step;
    const double here = value_at(voxel), next = value_at(voxel + step);
    const double share = here / (here - next);
    const Vec3d place = cast<double>(voxel) + (std::isfinite(share) ? share : 0.5) * cast<double>(step);
    return level_set_.origin + level_set_.voxel_size * place;
  }

 private:
  Vec3i voxel_of(const Vec3i& node) const { return low_ + stride_ * (node - splat(1)); }

  double value_at(const Vec3i& voxel) const {
    return smallest(min(voxel - low_, high_ - voxel)) < 0 ? unlimited : level_set_.voxel(voxel);
  }

  const LevelSet& level_set_;
  Vec3i low_{}, high_{};  ///< the first and last voxels of the box
  Vec3i counts_{};
  int stride_ = 1;
  std::vector<bool> inside_;
};

struct CellVertex {
  Vec3d total{};
  int crossings = 0;
};

}  // namespace

PlyMesh triangulate(const LevelSet& level_set, const Vec3d& half_size, double most_samples) {
  const Lattice lattice(level_set, half_size, most_samples);
  std::unordered_map<std::size_t, std::uint32_t> vertex_of_cell;
  std::vector<CellVertex> vertices;
  const auto add_crossing = [&](const Vec3i& cell, const Vec3d& crossing) {
    const auto [entry, is_new] = vertex_of_cell.try_emplace(lattice.index_of(cell), vertices.size());
    CellVertex& vertex = is_new ? vertices.emplace_back() : vertices[entry->second];
    vertex = {vertex.total + crossing, vertex.crossings + 1};
    return entry->second;
  };

  PlyMesh mesh;
  lattice.for_each_cell([&](const Vec3i& node) {
    for (int axis = 0; axis < 3; ++axis) {
      if (lattice.inside(node) == lattice.inside(node + step_along(axis))) continue;
      const Vec3d crossing = lattice.crossing(node, axis);
      const Vec3i first = step_along((axis + 1) % 3), second = step_along((axis + 2) % 3);
      std::array corners{add_crossing(node, crossing), add_crossing(node - first, crossing),
                         add_crossing(node - first - second, crossing),
                         add_crossing(node - second, crossing)};
      if (!lattice.inside(node)) std::swap(corners[1], corners[3]);
      mesh.triangles.push_back({corners[0], corners[1], corners[2]});
      mesh.triangles.push_back({corners[0], corners[2], corners[3]});
    }
  });
  mesh.vertices.reserve(vertices.size());
  for (const CellVertex& vertex : vertices)
    mesh.vertices.push_back(cast<float>((1.0 / vertex.crossings) * vertex.total));
  return mesh;
}

}  // namespace pliant
