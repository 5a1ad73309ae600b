// Each point replaces the tetrahedra whose spheres hold it (Bowyer 1981; Watson 1981). The box is convex and
// is filled from the start, so no point falls outside and no face has to be recovered.

#include "geometry/box_delaunay.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>
#include <tuple>
#include <utility>

#include "geometry/exact_signs.hpp"

namespace pliant {
namespace {

constexpr int reach_bits = 29;  // of the whole coordinates, on each side of zero

class Triangulation {
 public:
  explicit Triangulation(const Vec3i& half_size) {
    TetMesh box;
    for (int index = 0; index < 8; ++index) {
      box.vertices.push_back(corner({-cast<double>(half_size), cast<double>(half_size)}, index));
      points.push_back(cast<int>(box.vertices.back()));
    }
    box.tets = {{0, 1, 3, 7}, {0, 3, 2, 7}, {0, 2, 6, 7}, {0, 6, 4, 7}, {0, 4, 5, 7}, {0, 5, 1, 7}};
    const std::vector<std::array<int, 4>> neighbors = face_neighbors(box);
    for (std::size_t tet = 0; tet < neighbors.size(); ++tet) cells.push_back({box.tets[tet], neighbors[tet]});
  }

  /// Does nothing, and returns false, if the point is there already.
  bool insert(const Vec3i& point) {
    const int first = locate(point);
    if (!conflicts(first, point)) return false;
    points.push_back(point);
    dig_cavity(first, point);
    fill_cavity();
    return true;
  }

  struct Cell {
    Tet tet;
    std::array<int, 4> neighbors;
    int spared_by = -1;  ///< the last point that was found not to be in its sphere
    bool is_free = false;
  };

  std::vector<Vec3i> points;
  std::vector<Cell> cells;

 private:
  /// A face of the cavity, facing out of it.
  struct Wall {
    Face face;
    int beyond, corner_beyond;
  };

  int side_of(const Face& face, const Vec3i& point) const {
    return side_of_plane(points[face[0]], points[face[1]], points[face[2]], point);
  }

  bool conflicts(int cell, const Vec3i& point) const {
    const Tet& tet = cells[cell].tet;
    return is_in_sphere({points[tet[0]], points[tet[1]], points[tet[2]], points[tet[3]]}, point);
  }

  /// Walks from the last new cell. Trying faces in a random order keeps the walk from going round in a
  /// circle.
  int locate(const Vec3i& point) {
    for (int tried = 0, corner = 0; tried < 4; ++tried, corner = (corner + 1) % 4) {
      if (side_of(face_of(cells[last_].tet, corner), point) <= 0) continue;
      last_ = cells[last_].neighbors[corner];
      tried = -1;
      corner = static_cast<int>(engine_() % 4);
    }
    return last_;
  }

  void dig_cavity(int first, const Vec3i& point) {
    const int vertex = static_cast<int>(points.size()) - 1;
    walls_.clear();
    cells[first].is_free = true;
    free_.push_back(first);
    for (std::size_t next = free_.size() - 1; next < free_.size(); ++next) {
      const int cell = free_[next];
      for (int corner = 0; corner < 4; ++corner) {
        const int other = cells[cell].neighbors[corner];
        const Face face = face_of(cells[cell].tet, corner);
        if (other < 0) {
          if (side_of(face, point) != 0) walls_.push_back({face, -1, 0});
          continue;
        }
        Cell& beyond = cells[other];
        if (beyond.is_free) continue;
        if (beyond.spared_by != vertex && conflicts(other, point)) {
          beyond.is_free = true;
          free_.push_back(other);
        } else {
          beyond.spared_by = vertex;
          walls_.push_back(
              {face, other, int(std::ranges::find(beyond.neighbors, cell) - beyond.neighbors.begin())});
        }
      }
    }
  }

  int take_cell() {
    if (free_.empty()) {
      cells.emplace_back();
      return static_cast<int>(cells.size()) - 1;
    }
    const int cell = free_.back();
    free_.pop_back();
    return cell;
  }

  /// Joins every wall to the new point. Two new cells meet where their walls share an edge.
  void fill_cavity() {
    const int vertex = static_cast<int>(points.size()) - 1;
    open_sides_.assign(std::bit_ceil(4 * walls_.size()), {0, 0});
    for (const auto& [face, beyond, corner_beyond] : walls_) {
      last_ = take_cell();
      cells[last_] = {{vertex, face[0], face[1], face[2]}, {beyond, -1, -1, -1}};
      if (beyond >= 0) cells[beyond].neighbors[corner_beyond] = last_;
      for (int k = 0; k < 3; ++k) meet(edge_key(face[(k + 1) % 3], face[(k + 2) % 3]), k + 1);
    }
  }

  void meet(std::uint64_t edge, int corner) {
    for (std::size_t slot = edge * 0x9E3779B97F4A7C15 >> 40;; ++slot) {
      auto& [key, side] = open_sides_[slot & (open_sides_.size() - 1)];
      if (key == edge) {
        cells[last_].neighbors[corner] = side / 4;
        cells[side / 4].neighbors[side % 4] = last_;
        return;
      }
      if (key != 0) continue;
      key = edge;
      side = 4 * last_ + corner;
      return;
    }
  }

  int last_ = 0;
  std::vector<int> free_;
  std::vector<Wall> walls_;
  std::vector<std::pair<std::uint64_t, int>> open_sides_;  ///< a hash table from an edge to 4 cell + corner
  std::minstd_rand engine_;
};

/// Rounds of growing size, each in Morton order, keep both the cavities and the walks short (Amenta, Choi and
/// Rote 2003).
std::vector<int> order_of_insertion(const std::vector<Vec3i>& points) {
  std::mt19937_64 engine;
  std::vector<std::tuple<int, std::uint64_t, std::size_t>> keys;
  keys.reserve(points.size());
  for (const Vec3i& point : points) {
    std::uint64_t code = 0;
    for (int bit = reach_bits + 1; bit > reach_bits - 20; --bit) {
      for (int axis = 0; axis < 3; ++axis) code = code << 1 | ((point[axis] + (1 << reach_bits)) >> bit & 1);
    }
    keys.emplace_back(-std::countr_zero(engine()) / 3, code, keys.size());
  }
  std::ranges::sort(keys);
  std::vector<int> order(keys.size());
  for (std::size_t k = 0; k < keys.size(); ++k) order[k] = int(std::get<2>(keys[k]));
  return order;
}

}  // namespace

TetMesh box_delaunay(const Vec3d& half_size, const std::vector<Vec3d>& points, std::vector<int>* sources) {
  Vec3d reach{};
  for (int axis = 0; axis < 3; ++axis)
    reach[axis] = std::ceil(half_size[axis] / largest(half_size) * (1 << reach_bits));
  std::vector<Vec3i> whole(points.size());
  for (std::size_t index = 0; index < points.size(); ++index) {
    for (int axis = 0; axis < 3; ++axis) {
      whole[index][axis] =
          int(std::round(clamp(points[index][axis] / half_size[axis], -1.0, 1.0) * reach[axis]));
    }
  }
  Triangulation triangulation(cast<int>(reach));
  triangulation.cells.reserve(7 * whole.size());
  if (sources != nullptr) sources->assign(triangulation.points.size(), -1);
  for (const int index : order_of_insertion(whole)) {
    if (triangulation.insert(whole[index]) && sources != nullptr) sources->push_back(index);
  }

  TetMesh mesh;
  for (const Vec3i& point : triangulation.points) {
    mesh.vertices.push_back(times(half_size, Vec3d{point.x / reach.x, point.y / reach.y, point.z / reach.z}));
  }
  mesh.tets.reserve(triangulation.cells.size());
  for (const Triangulation::Cell& cell : triangulation.cells) {
    if (!cell.is_free) mesh.tets.push_back(cell.tet);
  }
  return mesh;
}

}  // namespace pliant
