#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>
#include <map>
#include <unordered_map>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/cut_cell.hpp"
#include "geometry/level_set_solid.hpp"
#include "geometry/mesh_solid.hpp"
#include "geometry/part_pieces.hpp"
#include "geometry/textured_mesh.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

/// In point sizes: past the diagonal of a cube's face, and short of that through its middle.
constexpr double cloud_reach = 1.6;
/// In spacings. A piece that is shorter every way is a tip, and not a length of a thin wall or thread.
constexpr double widest_crumb = 0.7;

Vec3d fitted_cell_counts(const Shape& shape, double spacing) {
  const Vec3d size = extent(own_bounds(shape));
  return {piece_count(size.x, spacing), piece_count(size.y, spacing), piece_count(size.z, spacing)};
}

/// Few cells share a fixed effort. Many get a least effort each, which grows with `thinness`: the volume of
/// the cut cells over the solid's. A primitive answers fastest, and a mesh with holes by far the slowest.
CellProbing choose_probing(const Shape& shape, double probed_cells, double thinness) {
  const double shared = (shape.solid ? 1e5 : 2.5e5) / max(probed_cells, 1.0);
  const double least = 64 * clamp(10 * square(thinness), 1.0, 16.0);
  const auto* mesh = dynamic_cast<const MeshSolid*>(shape.solid.get());
  const double per_face = clamp(shared, least, 4096.0) / (mesh != nullptr && !mesh->closed() ? 4 : 1);
  const int side = per_face >= 2048 ? 32 : per_face >= 512 ? 16 : per_face >= 64 ? 8 : 4;
  return {side, static_cast<int>(per_face) / (side * side)};
}

/// How far along its own y axis, either way, the shape's cross-section is known to stay the same.
double prism_reach(const Shape& shape) {
  if (shape.solid || shape.primitive.kind == PrimitiveKind::sphere) return 0;
  const Mat3d stretch = shape.stretch.value_or(identity<double>());
  const Vec3d& half = shape.primitive.half_size;
  return half.y * stretch.y.y - half.x * abs(stretch.x.y) - half.z * abs(stretch.z.y);
}

class FittedLattice {
 public:
  FittedLattice(const Shape& shape, const Vec3d& counts)
      : solid_(shape), box_(own_bounds(shape)), counts_(cast<int>(counts)), prism_reach_(prism_reach(shape)) {
    for (int axis = 0; axis < 3; ++axis) step_[axis] = extent(box_)[axis] / counts[axis];
    collect({0, 0, 0}, counts_, Coverage::partial);
    const auto cut_cells =
        double(std::ranges::count_if(cells_, [](const Cell& cell) { return cell.cut >= 0; }));
    probing_ = choose_probing(shape, double(cut_places_.size()),
                              cut_cells * step_.x * step_.y * step_.z / volume(shape));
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
        continue;
      }
      for (const Piece& piece : cuts_[cell.cut].pieces)
        graph.pieces.emplace_back(piece).centroid.y += (cell.place.y - cut_places_[cell.cut].y) * step_.y;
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

  /// The cells along a rod share one cut, so that it is straight and even, and as exact however long it is.
  int cut_for(const Vec3i& place) {
    const int fresh = static_cast<int>(cut_places_.size());
    const Bounds cell = block(place, splat(1));
    const bool is_in_prism = max(-cell.min.y, cell.max.y) <= prism_reach_ + 1e-9 * step_.y;
    const int cut = is_in_prism ? prism_cuts_.try_emplace({place.x, place.z}, fresh).first->second : fresh;
    if (cut == fresh) cut_places_.push_back(place);
    return cut;
  }

  /// Halving keeps neighbours near each other in the list, and passes over empty space.
  void collect(const Vec3i& first, const Vec3i& size, Coverage coverage) {
    if (coverage == Coverage::partial) coverage = inner_coverage(solid_, block(first, size));
    if (coverage == Coverage::outside) return;
    if (largest(size) == 1) {
      cells_.push_back({first, coverage == Coverage::inside ? -1 : cut_for(first)});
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
  double prism_reach_;
  Vec3d step_{};
  CellProbing probing_{};
  std::vector<Cell> cells_;
  std::vector<Vec3i> cut_places_;
  std::map<std::pair<int, int>, int> prism_cuts_;  ///< by x and z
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
  // A tip is no sliver beside the sliver that it hangs on, but is once that has merged.
  graph = contracted(graph, sliver_groups(graph, widest_crumb * spacing));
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
