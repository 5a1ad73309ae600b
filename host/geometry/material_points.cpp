#include "geometry/material_points.hpp"

#include <fmt/core.h>
#include <tbb/parallel_for.h>

#include <algorithm>

#include "geometry/box_tree.hpp"
#include "geometry/part_pieces.hpp"
#include "geometry/shape_inside.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double most_material_points = 2e8;
/// In spacings. A piece's corners stand out of its ellipsoid, and this much makes up for them.
constexpr double welding_gap = 0.35;
/// In spacings. A piece that is no deeper in a solid lies on it, whatever rounding says.
constexpr double least_burial = 1e-3;

PieceGraph pieces_of_part(const MaterialPart& part, double spacing) {
  if (part.solid) return solid_pieces(*part.solid, spacing);
  if (part.sheet) return sheet_pieces(*part.sheet, 2 * part.radius, spacing);
  return strand_pieces(*part.strands, part.radius, spacing);
}

/// The point furthest along a direction, from the centroid, of the solid ellipsoid with a piece's spread.
Vec3d furthest_in_piece(const Piece& piece, const Vec3d& direction) {
  const Vec3d image = piece.spread * direction;
  const double square_reach = dot(direction, image);
  return square_reach > 0 ? sqrt(5 / square_reach) * image : Vec3d{};
}

/// Whether their ellipsoids are within `gap`. The line between the centroids is tried first, and then turned
/// until it parts them or cannot (Gilbert's method), since flat pieces may be near along it and yet apart.
bool pieces_touch(const Piece& a, const Piece& b, double gap) {
  const Vec3d arm = b.centroid - a.centroid;
  Vec3d between = arm;
  for (int round = 0; round < 32 && length(between) > gap; ++round) {
    const Vec3d nearest = arm - furthest_in_piece(a, between) - furthest_in_piece(b, between);
    if (dot(between, nearest) > gap * length(between)) return false;
    const Vec3d step = nearest - between;
    between = between + clamp(-dot(between, step) / dot(step, step), 0.0, 1.0) * step;
  }
  return true;
}

class PartWelder {
 public:
  PartWelder(const std::vector<MaterialPart>& parts, double spacing) : spacing_(spacing) {
    for (const MaterialPart& part : parts) {
      starts_.push_back(static_cast<int>(graph_.pieces.size()));
      append(graph_, pieces_of_part(part, spacing));
      first_of_part_.resize(graph_.pieces.size(), starts_.back());
    }
    starts_.push_back(static_cast<int>(graph_.pieces.size()));
    groups_.resize(graph_.pieces.size());
    for (std::size_t part = 0; part + 1 < parts.size(); ++part) {
      if (const std::optional<Shape>& solid = parts[part].solid; solid && !solid->cloud)
        bury(*solid, starts_[part + 1]);
    }
    int count = 0;
    for (int& group : groups_) group = group < 0 ? group : count++;
    if (parts.size() > 1) weld();
  }

  PieceGraph result() const { return contracted(graph_, groups_); }

 private:
  /// Leaves out the pieces from `first` on that are inside the shape.
  void bury(const Shape& shape, int first) {
    const ShapeInside solid(shape);
    const Bounds box = own_bounds(shape);
    const Mat3d to_own = transpose(shape.primitive.axes);
    tbb::parallel_for(first, starts_.back(), [&](int piece) {
      const Vec3d point = to_own * (graph_.pieces[piece].centroid - shape.primitive.center);
      const Bounds around = widened({point, point}, min(least_burial * spacing_, smallest(extent(box)) / 4));
      if (!encloses(box, around)) return;
      const auto is_inside = [&](int index) { return solid.contains(corner(around, index)); };
      if (std::ranges::all_of(std::array{0, 3, 5, 6}, is_inside)) groups_[piece] = -1;
    });
  }

  void weld() {
    const double gap = welding_gap * spacing_;
    std::vector<Bounds> boxes;
    boxes.reserve(graph_.pieces.size());
    for (const Piece& piece : graph_.pieces) {
      const Vec3d reach{sqrt(5 * piece.spread.x.x), sqrt(5 * piece.spread.y.y), sqrt(5 * piece.spread.z.z)};
      boxes.push_back({piece.centroid - reach, piece.centroid + reach});
    }
    const BoxTree tree(boxes);
    // What is left of a part may stop half a piece short of the solid that took the rest.
    for (PieceGraph::Joint& joint : graph_.joints) {
      if (groups_[joint.first] < 0) std::swap(joint.first, joint.second);
      if (groups_[joint.first] >= 0 && groups_[joint.second] < 0) joint.second = stand_in(joint.second, tree);
    }
    for (int piece = starts_[1]; piece < starts_.back(); ++piece) {
      if (groups_[piece] < 0) continue;
      tree.for_each_near(widened(boxes[piece], gap), [&](int other) {
        if (other < first_of_part_[piece] && pieces_touch(graph_.pieces[other], graph_.pieces[piece], gap))
          graph_.joints.push_back({other, piece});
      });
    }
  }

  /// The nearest piece of an earlier part to one that is left out, or that one if there is none.
  int stand_in(int buried, const BoxTree& tree) const {
    const Vec3d& place = graph_.pieces[buried].centroid;
    int nearest = buried;
    double least = 2 * spacing_;
    tree.for_each_near(widened({place, place}, least), [&](int other) {
      const double distance = length(graph_.pieces[other].centroid - place);
      if (other >= first_of_part_[buried] || groups_[other] < 0 || distance >= least) return;
      nearest = other;
      least = distance;
    });
    return nearest;
  }

  double spacing_;
  PieceGraph graph_;
  std::vector<int> starts_;         ///< each part's first piece, and then the number of pieces
  std::vector<int> first_of_part_;  ///< for each piece
  PieceGroups groups_;              ///< each piece's point, or -1
};

}  // namespace

elastons::MaterialPoints material_points(const std::vector<MaterialPart>& parts, double spacing) {
  if (const double count = estimate_material_points(parts, spacing);
      !(spacing > 0 && count <= most_material_points))
    throw InputError(fmt::format("a spacing of {:g} m would give {:.3g} material points", spacing, count));
  const PieceGraph graph = PartWelder(parts, spacing).result();
  elastons::MaterialPoints points;
  for (const Piece& piece : graph.pieces) {
    points.positions.push_back(piece.centroid);
    points.volumes.push_back(piece.volume);
    points.spreads.push_back(piece.spread);
  }
  for (const PieceGraph::Joint& joint : graph.joints)
    points.links.push_back({std::uint32_t(joint.first), std::uint32_t(joint.second)});
  return points;
}

double estimate_material_points(const std::vector<MaterialPart>& parts, double spacing) {
  double count = 0;
  for (const MaterialPart& part : parts) {
    if (part.solid) {
      count += estimate_solid_pieces(*part.solid, spacing);
    } else if (part.sheet) {
      // A narrow strip or tube is a row of tiles, however small its area.
      count += max(area(*part.sheet) / square(spacing),
                   piece_count(largest(extent(bounds(*part.sheet))), spacing));
    } else {
      count += count_strand_pieces(*part.strands, spacing);
    }
  }
  return count;
}

}  // namespace pliant
