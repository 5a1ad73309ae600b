#include "geometry/strand_roots.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "geometry/random.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

using SmoothTriangle = std::array<RootSite, 3>;
using WideCell = std::array<std::int64_t, 3>;

WideCell wide_cell_of(const Vec3d& in_cells) {
  const auto whole = [](double value) {
    return static_cast<std::int64_t>(std::floor(clamp(value, -0x1p62, 0x1p62)));
  };
  return {whole(in_cells.x), whole(in_cells.y), whole(in_cells.z)};
}

RootSite site_between(const RootSite& a, const RootSite& b, double share) {
  return {a.position + share * (b.position - a.position), a.normal + share * (b.normal - a.normal)};
}

/// A face's corner, known by its place and not its vertex, so that a seam of split vertices does not show.
struct FanCorner {
  WideCell place;
  std::size_t index;  ///< 3 × triangle + corner
  Vec3d face_normal;
  double angle;
};

/// The faces that have an area. A corner's normal is the mean of those around it, weighted by angle so that
/// it does not depend on how polygons were cut into triangles.
std::vector<SmoothTriangle> smooth_triangles(const TriangleMesh& surface) {
  constexpr double crease_cosine = 0.501;  // a hexagonal prism keeps its flat sides, whatever the rounding
  const Bounds box = bounds(surface);
  const double resolution = 1e-7 * length(extent(box));
  std::vector<SmoothTriangle> triangles;
  std::vector<FanCorner> corners;
  for (const Face& face : surface.faces) {
    const Vec3d facing = area_vector(surface.triangle(face));
    if (!(length(facing) > square(resolution))) continue;
    SmoothTriangle& triangle = triangles.emplace_back();
    for (int at = 0; at < 3; ++at) {
      const Vec3d& position = triangle[at].position = surface.vertices[face[at]];
      const Vec3d a = surface.vertices[face[(at + 1) % 3]] - position;
      const Vec3d b = surface.vertices[face[(at + 2) % 3]] - position;
      corners.push_back({wide_cell_of((1 / resolution) * (position - middle(box)) + splat(0.5)),
                         corners.size(), normalized(facing), std::atan2(2 * length(facing), dot(a, b))});
    }
  }
  std::ranges::stable_sort(corners, {}, &FanCorner::place);
  for (auto first = corners.begin(), last = first; first != corners.end(); first = last) {
    while (last != corners.end() && last->place == first->place) ++last;
    const std::span<const FanCorner> fan(first, last);
    for (const FanCorner& own : fan) {
      Vec3d total{};
      for (const FanCorner& other : fan) {
        if (dot(own.face_normal, other.face_normal) > crease_cosine)
          total = total + other.angle * other.face_normal;
      }
      triangles[own.index / 3][own.index % 3].normal = normalized(total);
    }
  }
  return triangles;
}

/// The part of a surface that grows hair.
class Scalp {
 public:
  Scalp(const std::vector<SmoothTriangle>& triangles, const Vec3d& towards, double spread) {
    // The slack keeps a flat side that is at the limit exactly, as those of a box are at 90°.
    const double least_cosine = std::cos(spread * pi / 180) - 1e-9;
    for (const SmoothTriangle& triangle : triangles) add_clipped(triangle, towards, least_cosine);
  }

  double area() const { return running_areas_.empty() ? 0 : running_areas_.back(); }

  /// Uniform by area.
  RootSite random_point(std::mt19937_64& engine) const {
    const Vec3d random = random_in_unit_cube(engine);
    const double target = random.x * area();
    const SmoothTriangle& piece = pieces_[count_leading(
        pieces_.size() - 1, [&](std::size_t index) { return running_areas_[index] <= target; })];
    const RootSite point = site_between(piece[0], site_between(piece[1], piece[2], random.y), sqrt(random.z));
    return {point.position, normalized(point.normal)};
  }

 private:
  /// Cutting through triangles keeps the hairline from following the mesh's edges.
  void add_clipped(const SmoothTriangle& triangle, const Vec3d& towards, double least_cosine) {
    std::array<RootSite, 4> outline{};
    int size = 0;
    for (int at = 0; at < 3; ++at) {
      const RootSite &from = triangle[at], &to = triangle[(at + 1) % 3];
      const double here = dot(from.normal, towards) - least_cosine,
                   there = dot(to.normal, towards) - least_cosine;
      if (here >= 0) outline[size++] = from;
      if ((here >= 0) != (there >= 0)) outline[size++] = site_between(from, to, here / (here - there));
    }
    for (int at = 2; at < size; ++at) {
      const SmoothTriangle piece{outline[0], outline[at - 1], outline[at]};
      const double piece_area =
          length(area_vector({piece[0].position, piece[1].position, piece[2].position}));
      running_areas_.push_back(area() + piece_area);
      pieces_.push_back(piece);
    }
  }

  std::vector<SmoothTriangle> pieces_;
  std::vector<double> running_areas_;  ///< of each piece and all before it
};

/// Roots in a hashed grid, as a surface leaves most cells of its box empty.
class RootGrid {
 public:
  RootGrid(std::size_t capacity, const Vec3d& origin, double widest_gap)
      : origin_(origin), cells_per_length_(0.5 / widest_gap), heads_(std::bit_ceil(2 * capacity), -1) {
    roots_.reserve(capacity);
    next_.reserve(capacity);
  }

  std::size_t size() const { return roots_.size(); }

  /// Adds the point unless a root is nearer than `gap`. Those on the far side of a thin part do not count,
  /// or the two sides would share the hair of one.
  void add_if_clear(const RootSite& point, double gap) {
    const Vec3d in_cells = cells_per_length_ * (point.position - origin_);
    const WideCell low = wide_cell_of(in_cells - splat(0.5));
    for (int step = 0; step < 8; ++step) {
      const WideCell cell{low[0] + (step & 1), low[1] + (step >> 1 & 1), low[2] + (step >> 2)};
      for (int other = head(cell); other >= 0; other = next_[other]) {
        const Vec3d apart = roots_[other].position - point.position;
        if (dot(apart, apart) < square(gap) && dot(roots_[other].normal, point.normal) > -0.5) return;
      }
    }
    next_.push_back(std::exchange(head(wide_cell_of(in_cells)), static_cast<int>(roots_.size())));
    roots_.push_back(point);
  }

  std::vector<RootSite> finish() { return std::move(roots_); }

 private:
  int& head(const WideCell& cell) {
    std::uint64_t hash = 0;
    for (const std::int64_t index : cell) {
      hash = (hash + static_cast<std::uint64_t>(index)) * 0x9E3779B97F4A7C15;
      hash ^= hash >> 32;
    }
    return heads_[hash & (heads_.size() - 1)];
  }

  Vec3d origin_;
  double cells_per_length_;  ///< a cell is two gaps wide, so eight of them hold all of a point's rivals
  std::vector<RootSite> roots_;
  std::vector<int> heads_, next_;  ///< a list of roots for each bucket, ended by -1
};

}  // namespace

std::vector<RootSite> scatter_roots(const TriangleMesh& surface, std::size_t count, const Vec3d& towards,
                                    double spread, std::mt19937_64& engine) {
  const std::vector<SmoothTriangle> triangles = smooth_triangles(surface);
  if (triangles.empty()) throw InputError("the surface has no area to grow strands on");
  const Scalp scalp(triangles, towards, spread);
  if (!(scalp.area() > 0)) {
    throw InputError(
        fmt::format("no part of the surface faces within {:g} degrees of [{:.3g}, {:.3g}, {:.3g}]; "
                    "widen 'spread' or change 'towards'",
                    spread, towards.x, towards.y, towards.z));
  }

  // Dart throwing. Random discs jam when they cover 55% of a plane, and these cover 41%, so a few darts per
  // root do. The gap narrows only where the surface has less room than its area says, as when layers overlap.
  double gap = 0.72 * sqrt(scalp.area() / static_cast<double>(count));
  const std::size_t darts_per_gap = 10 * count + 100;
  RootGrid grid(count, triangles[0][0].position, gap);
  for (std::size_t dart = 1; grid.size() < count; ++dart) {
    grid.add_if_clear(scalp.random_point(engine), gap);
    if (dart % darts_per_gap == 0) gap *= 0.8;
  }
  return grid.finish();
}

}  // namespace pliant
