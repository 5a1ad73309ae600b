#include "geometry/sheet_shards.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_map>
#include <utility>

namespace pliant {
namespace {

/// In cells. A polygon that reaches no further past a plane is left whole, as meshes often follow the planes.
constexpr double shard_overhang = 1e-3;

Vec3d unit_or_zero(const Vec3d& vector) { return length(vector) > 0 ? normalized(vector) : Vec3d{}; }

/// Every side of a shard lies on a line, which is an edge of the mesh or a cut. Shards are neighbours where
/// their sides overlap on one line, so no positions are ever compared for equality.
class SheetCutter {
 public:
  SheetCutter(double thickness, const SheetLattice& lattice) : thickness_(thickness), lattice_(lattice) {}

  SheetShards run(const TriangleMesh& mesh) {
    std::unordered_map<std::int64_t, int> edge_lines(2 * mesh.faces.size());
    for (const Face& face : mesh.faces) {
      Polygon polygon;
      for (int side = 0; side < 3; ++side) {
        const int from = face[side], to = face[(side + 1) % 3];
        const auto [entry, is_new] =
            edge_lines.try_emplace(std::int64_t{min(from, to)} << 32 | max(from, to));
        if (is_new) entry->second = add_line(mesh.vertices[to] - mesh.vertices[from]);
        polygon.push_back({mesh.vertices[from], entry->second});
      }
      cut(polygon, unit_or_zero(area_vector(mesh.triangle(face))));
    }
    join_sides();
    return std::move(shards_);
  }

 private:
  struct Corner {
    Vec3d point;
    int line;  ///< of the side that starts here
  };
  using Polygon = std::vector<Corner>;

  struct Side {
    int line, shard;
    double start, end;  ///< along the line
  };

  int add_line(const Vec3d& direction) {
    directions_.push_back(unit_or_zero(direction));
    return static_cast<int>(directions_.size()) - 1;
  }

  double coordinate(const Corner& corner, int axis) const {
    return dot(lattice_.to_cells.column(axis), corner.point - lattice_.origin);
  }

  void cut(const Polygon& polygon, const Vec3d& normal) {
    Vec3i cell{};
    for (int axis = 0; axis < 3; ++axis) {
      const auto along = [&](const Corner& corner) { return coordinate(corner, axis); };
      const auto index = [&](double place) {
        return clamp(int(std::floor(place)), 0, lattice_.counts[axis] - 1);
      };
      const auto [lowest, highest] = std::ranges::minmax(polygon, {}, along);
      const int first = index(along(lowest) + shard_overhang), last = index(along(highest) - shard_overhang);
      cell[axis] = first;
      if (last <= first) continue;
      const int plane = first + (last - first + 1) / 2;
      const int line = add_line(cross(normal, lattice_.to_cells.column(axis)));
      for (const Polygon& half : halves(polygon, axis, plane, line)) {
        if (!half.empty()) cut(half, normal);
      }
      return;
    }
    add_shard(polygon, normal, cell);
  }

  std::array<Polygon, 2> halves(const Polygon& polygon, int axis, int plane, int line) const {
    std::array<Polygon, 2> parts;
    for (std::size_t index = 0; index < polygon.size(); ++index) {
      const Corner &from = polygon[index], &to = polygon[(index + 1) % polygon.size()];
      const double before = coordinate(from, axis) - plane, after = coordinate(to, axis) - plane;
      parts[before > 0].push_back(from);
      if ((before > 0) == (after > 0)) continue;
      const Vec3d crossing = from.point + (before / (before - after)) * (to.point - from.point);
      parts[before > 0].push_back({crossing, line});
      parts[after > 0].push_back({crossing, from.line});
    }
    return parts;
  }

  void add_shard(const Polygon& polygon, const Vec3d& normal, const Vec3i& cell) {
    Piece shard{0, polygon.front().point};
    for (std::size_t index = 0; index < polygon.size(); ++index) {
      const Triangle t{polygon.front().point, polygon[index].point,
                       polygon[(index + 1) % polygon.size()].point};
      const Vec3d center = centroid(t), a = t.a - center, b = t.b - center, c = t.c - center,
                  d = thickness_ * normal;
      shard = combined(shard, {thickness_ * abs(dot(normal, area_vector(t))), center,
                               (1.0 / 12) * (outer(a, a) + outer(b, b) + outer(c, c) + outer(d, d))});
      const int line = polygon[index].line;
      const double from = dot(directions_[line], t.b - lattice_.origin);
      const double to = dot(directions_[line], t.c - lattice_.origin);
      if (from != to)
        sides_.push_back({line, static_cast<int>(shards_.cells.size()), min(from, to), max(from, to)});
    }
    shards_.graph.pieces.push_back(shard);
    shards_.cells.push_back(cell);
  }

  void join_sides() {
    std::ranges::sort(sides_, {},
                      [](const Side& side) { return std::tuple(side.line, side.start, side.shard); });
    for (auto side = sides_.begin(); side != sides_.end(); ++side) {
      for (auto other = side + 1;
           other != sides_.end() && other->line == side->line && other->start < side->end; ++other)
        shards_.graph.joints.push_back(
            {side->shard, other->shard, min(side->end, other->end) - other->start});
    }
  }

  double thickness_;
  SheetLattice lattice_;
  std::vector<Vec3d> directions_;  ///< of each line
  std::vector<Side> sides_;
  SheetShards shards_;
};

}  // namespace

SheetShards cut_sheet(const TriangleMesh& mesh, double thickness, const SheetLattice& lattice) {
  return SheetCutter(thickness, lattice).run(mesh);
}

}  // namespace pliant
