#include "geometry/surface_refinement.hpp"

#include <algorithm>
#include <numeric>
#include <queue>
#include <utility>

#include "geometry/random.hpp"

namespace pliant {
namespace {

/// Side 3 f + k runs from corner k of face f to the next corner.
class SurfaceRefiner {
 public:
  SurfaceRefiner(PatchedSurface& surface, const EdgeMeasure& measure)
      : mesh_(surface.mesh),
        patches_(surface.patches),
        measure_(measure),
        twins_(3 * mesh_.faces.size(), -1) {
    const auto directed = [&](int side) { return std::pair(start(side), end(side)); };
    std::vector<int> sides(twins_.size());
    std::iota(sides.begin(), sides.end(), 0);
    std::ranges::sort(sides, {}, directed);
    const auto only_side = [&](int from, int to) {
      const auto first = std::ranges::lower_bound(sides, std::pair(from, to), {}, directed);
      return std::ranges::upper_bound(sides, std::pair(from, to), {}, directed) - first == 1 ? *first : -1;
    };
    for (const int side : sides) {
      if (only_side(start(side), end(side)) == side) twins_[side] = only_side(end(side), start(side));
    }
    for (int face = 0; face < std::ssize(mesh_.faces); ++face) enqueue(face);
  }

  void run() {
    while (!queue_.empty()) {
      const auto [size, side] = queue_.top();
      queue_.pop();
      if (size_of(side) != size) continue;  // the face has changed since
      split(side);
      // Where the measure varies, flips can go round in a circle.
      for (int budget = 1000; !suspects_.empty(); --budget) {
        const int suspect = suspects_.back();
        suspects_.pop_back();
        if (budget > 0 && should_flip(suspect)) flip(suspect);
      }
    }
  }

 private:
  static int next(int side) { return side - side % 3 + (side + 1) % 3; }
  static int previous(int side) { return next(next(side)); }
  int start(int side) const { return mesh_.faces[side / 3][side % 3]; }
  int end(int side) const { return start(next(side)); }
  int apex(int side) const { return start(previous(side)); }

  double size_of(int side) const { return measure_(mesh_.vertices[start(side)], mesh_.vertices[end(side)]); }

  void link(int side, int twin) {
    twins_[side] = twin;
    if (twin >= 0) twins_[twin] = side;
  }

  void enqueue(int face) {
    std::pair<double, int> longest{0, 0};
    for (int side = 3 * face; side < 3 * face + 3; ++side) longest = std::max(longest, {size_of(side), side});
    if (longest.first > 1) queue_.push(longest);
  }

  /// Splits the face at a side in two at a new vertex. The side keeps its number and the half at its start.
  /// Returns the other half.
  int halve(int side, int center) {
    const int added = 3 * static_cast<int>(mesh_.faces.size());
    mesh_.faces.push_back({center, end(side), apex(side)});
    patches_.push_back(patches_[side / 3]);
    twins_.resize(added + 3, -1);
    mesh_.faces[side / 3][next(side) % 3] = center;
    link(added + 1, twins_[next(side)]);
    link(added + 2, next(side));
    for (const int outer : {previous(side), added + 1}) {
      enqueue(outer / 3);
      suspects_.push_back(outer);
    }
    return added;
  }

  void split(int side) {
    const int twin = twins_[side], center = static_cast<int>(mesh_.vertices.size());
    // Faces that are not joined at an edge must still agree on the point.
    const double share = twin < 0 ? 0.5 : 0.38 + 0.24 * random_in_unit_cube(engine_).x;
    const Vec3d from = mesh_.vertices[start(side)];
    mesh_.vertices.push_back(from + share * (mesh_.vertices[end(side)] - from));
    const int far_half = halve(side, center);
    if (twin < 0) return;
    link(side, halve(twin, center));
    link(twin, far_half);
  }

  double opposite_cosine(int side) const {
    const double a = size_of(next(side)), b = size_of(previous(side));
    return (square(a) + square(b) - square(size_of(side))) / (2 * a * b);
  }

  bool should_flip(int side) const {
    const int twin = twins_[side];
    if (twin < 0 || patches_[side / 3] != patches_[twin / 3]) return false;
    if (!(opposite_cosine(side) + opposite_cosine(twin) < -1e-9)) return false;
    const Vec3d first = area_vector(mesh_.triangle({apex(side), start(side), apex(twin)}));
    const Vec3d second = area_vector(mesh_.triangle({apex(twin), end(side), apex(side)}));
    // Neither new face may fold over, or lie along a divided border.
    return min(dot(first, first + second), dot(second, first + second)) >
           1e-4 * square(length(first + second));
  }

  void flip(int side) {
    const int twin = twins_[side];
    const std::array<int, 4> ring{end(side), apex(side), start(side), apex(twin)};
    const std::array<int, 4> outer{twins_[next(side)], twins_[previous(side)], twins_[next(twin)],
                                   twins_[previous(twin)]};
    const std::array<int, 2> faces{side / 3, twin / 3};
    for (int k = 0; k < 2; ++k) {
      mesh_.faces[faces[k]] = {ring[2 * k + 1], ring[(2 * k + 2) % 4], ring[(2 * k + 3) % 4]};
      link(3 * faces[k], outer[2 * k + 1]);
      link(3 * faces[k] + 1, outer[(2 * k + 2) % 4]);
      enqueue(faces[k]);
      suspects_.insert(suspects_.end(), {3 * faces[k], 3 * faces[k] + 1});
    }
    link(3 * faces[0] + 2, 3 * faces[1] + 2);
  }

  TriangleMesh& mesh_;
  std::vector<int>& patches_;
  const EdgeMeasure& measure_;
  std::vector<int> twins_;                             ///< the side that runs the other way, or -1
  std::vector<int> suspects_;                          ///< sides that may need a flip
  std::priority_queue<std::pair<double, int>> queue_;  ///< the longest side of each face that is too large
  std::mt19937_64 engine_;
};

}  // namespace

PatchedSurface refine_surface(PatchedSurface surface, const EdgeMeasure& measure) {
  SurfaceRefiner(surface, measure).run();
  return surface;
}

}  // namespace pliant
