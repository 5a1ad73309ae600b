#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <unordered_map>

#include "geometry/box_tree.hpp"
#include "geometry/cut_cell.hpp"
#include "geometry/level_set_solid.hpp"
#include "geometry/part_pieces.hpp"
#include "geometry/textured_mesh.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double cloud_reach =
    1.6;  // in point sizes: past the diagonal of a cube's face, short of its body's

Vec3d fitted_cell_counts(const Shape& shape, double spacing) {
  const Vec3d size = extent(own_bounds(shape));
  return {piece_count(size.x, spacing), piece_count(size.y, spacing), piece_count(size.z, spacing)};
}

/// Few cells share a fixed effort, which is greater for a primitive as it answers faster. Many get a least
/// effort each, which grows as the solid gets thinner beside its cut cells.
CellProbing choose_probing(const Shape& shape, double cut_cells, double cell_volume) {
  const double shared = (shape.solid ? 1e5 : 2.5e5) / max(cut_cells, 1.0);
  const double least = 64 * clamp(4 * cut_cells * cell_volume / volume(shape), 1.0, 16.0);
  const double per_face = clamp(shared, least, 4096.0);
  const int side = per_face >= 2048 ? 32 : per_face >= 512 ? 16 : 8;
  return {side, static_cast<int>(per_face) / (side * side)};
}

class FittedLattice {
 public:
  FittedLattice(const Shape& shape, const Vec3d& counts)
      : solid_(shape), box_(own_bounds(shape)), counts_(cast<int>(counts)) {
    for (int axis = 0; axis < 3; ++axis) step_[axis] = extent(box_)[axis] / counts[axis];
    collect({0, 0, 0}, counts_, Coverage::partial);
    probing_ = choose_probing(shape, double(cut_places_.size()), step_.x * step_.y * step_.z);
    cuts_.resize(cut_places_.size());
    tbb::parallel_for(std::size_t{0}, cuts_.size(), [&](std::size_t cut) {
      cuts_[cut] = probe_cell(solid_, block(cut_places_[cut], splat(1)), probing_);
    });
  }

  /// In the shape's own frame.
  PieceGraph graph() {
    PieceGraph graph;
    std::unordered_map<std::int64_t, const Cell*> cell_at(cells_.size());
    for (Cell& cell : cells_) {
      cell_at[key(cell.place)] = &cell;
      cell.first_piece = static_cast<int>(graph.pieces.size());
      if (cell.cut < 0) {
        graph.pieces.push_back(box_piece(middle(block(cell.place, splat(1))), step_));
      } else {
        graph.pieces.insert(graph.pieces.end(), cuts_[cell.cut].pieces.begin(), cuts_[cell.cut].pieces.end());
      }
    }
    for (const Cell& cell : cells_) {
      for (int axis = 0; axis < 3; ++axis) {
        Vec3i next = cell.place;
        if (++next[axis] == counts_[axis]) continue;
        if (const auto found = cell_at.find(key(next)); found != cell_at.end())
          join(cell, *found->second, axis, graph.joints);
      }
    }
    return graph;
  }

 private:
  struct Cell {
    Vec3i place;
    int cut;  ///< or -1 if it is full
    int first_piece = 0;
  };

  std::int64_t key(const Vec3i& place) const {
    return (std::int64_t{place.z} * counts_.y + place.y) * counts_.x + place.x;
  }

  Bounds block(const Vec3i& first, const Vec3i& size) const {
    return {box_.min + times(cast<double>(first), step_),
            box_.min + times(cast<double>(first + size), step_)};
  }

  /// Halving keeps neighbours near each other in the list, and passes over empty space.
  void collect(const Vec3i& first, const Vec3i& size, Coverage coverage) {
    if (coverage == Coverage::partial) coverage = inner_coverage(solid_, block(first, size));
    if (coverage == Coverage::outside) return;
    if (largest(size) == 1) {
      cells_.push_back({first, coverage == Coverage::inside ? -1 : static_cast<int>(cut_places_.size())});
      if (coverage == Coverage::partial) cut_places_.push_back(first);
      return;
    }
    const int axis = longest_axis({{}, cast<double>(size)});
    Vec3i lower = size, shift{};
    lower[axis] = shift[axis] = size[axis] / 2;
    collect(first, lower, coverage);
    collect(first + shift, size - shift, coverage);
  }

  void join(const Cell& lower, const Cell& upper, int axis, std::vector<PieceGraph::Joint>& joints) const {
    const int voxels = lower.cut < 0 && upper.cut < 0 ? 1 : square(probing_.side);
    const double voxel_area = step_[(axis + 1) % 3] * step_[(axis + 2) % 3] / voxels;
    const auto voxel = [&](const Cell& cell, int face, int index) {
      return cell.cut < 0 ? CutCell::Voxel{0, true} : cuts_[cell.cut].faces[face * voxels + index];
    };
    const auto start = std::ssize(joints);
    for (int index = 0; index < voxels; ++index) {
      const CutCell::Voxel a = voxel(lower, 2 * axis + 1, index), b = voxel(upper, 2 * axis, index);
      if (a.piece < 0 || b.piece < 0) continue;
      const int first = lower.first_piece + a.piece, second = upper.first_piece + b.piece;
      auto joint = std::find_if(joints.begin() + start, joints.end(), [&](const PieceGraph::Joint& known) {
        return known.first == first && known.second == second;
      });
      if (joint == joints.end()) joint = joints.insert(joint, {first, second});
      if (a.has_matter && b.has_matter) joint->size += voxel_area;
    }
  }

  ShapeInside solid_;
  Bounds box_;
  Vec3i counts_;
  Vec3d step_{};
  CellProbing probing_{};
  std::vector<Cell> cells_;
  std::vector<Vec3i> cut_places_;
  std::vector<CutCell> cuts_;
};

PieceGraph cloud_pieces(const PointCloud& cloud) {
  const double size = std::cbrt(cloud.point_volume), reach = cloud_reach * size;
  PieceGraph graph;
  std::vector<Bounds> boxes;
  for (const Vec3d& position : cloud.positions) {
    graph.pieces.push_back(box_piece(position, splat(size)));
    boxes.push_back({position, position});
  }
  const BoxTree tree(boxes);
  for (int point = 0; point < std::ssize(boxes); ++point) {
    tree.for_each_near(widened(boxes[point], reach), [&](int other) {
      if (other > point && length(cloud.positions[other] - cloud.positions[point]) <= reach)
        graph.joints.push_back({point, other});
    });
  }
  return graph;
}

}  // namespace

PieceGraph solid_pieces(const Shape& shape, double spacing) {
  if (shape.cloud) return cloud_pieces(*shape.cloud);
  if (volume(shape) == 0) return {};
  const Vec3d counts = fitted_cell_counts(shape, spacing);
  if (!(largest(counts) < 2e9 && counts.x * counts.y * counts.z < 9e18)) {
    throw InputError(fmt::format("cannot fill a shape that is {:g} m across at a spacing of {:g} m",
                                 largest(extent(own_bounds(shape))), spacing));
  }
  PieceGraph graph = FittedLattice(shape, counts).graph();
  graph = contracted(graph, sliver_groups(graph));
  // A level set cannot rule out matter within a few of its voxels, so there only what was found may join.
  if (dynamic_cast<const LevelSetSolid*>(shape.solid.get()) != nullptr)
    std::erase_if(graph.joints, [](const PieceGraph::Joint& joint) { return joint.size == 0; });

  // The probes' small error in the total is taken out, so that a body weighs the same under every solver.
  double found = 0;
  for (const Piece& piece : graph.pieces) found += piece.volume;
  const double correction = volume(shape) / found;
  const Primitive& frame = shape.primitive;
  for (Piece& piece : graph.pieces) {
    piece = {correction * piece.volume, frame.center + frame.axes * piece.centroid,
             full(symmetric_product(frame.axes * piece.spread, transpose(frame.axes)))};
  }
  return graph;
}

double estimate_solid_pieces(const Shape& shape, double spacing) {
  if (shape.cloud) return static_cast<double>(shape.cloud->positions.size());
  if (volume(shape) == 0) return 0;
  const Vec3d counts = fitted_cell_counts(shape, spacing), size = extent(own_bounds(shape));
  const double cells = counts.x * counts.y * counts.z;
  const double filled = cells * (volume(shape) / (size.x * size.y * size.z));
  // Thin walls take a layer of cells however little they fill them.
  const double walls = shape.surface         ? area(shape.surface->mesh) / 2
                       : shape.thickness > 0 ? volume(shape) / shape.thickness
                                             : 0;
  return min(cells, max(max(filled, walls / square(spacing)), largest(counts)));
}

}  // namespace pliant
