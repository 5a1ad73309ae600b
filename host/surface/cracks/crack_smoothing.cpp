#include "surface/cracks/crack_smoothing.hpp"

#include <algorithm>
#include <cmath>

namespace pliant::surface {
namespace {

/// Averaging spreads a bump as diffusion does, by about half a spacing in the first round.
constexpr double rounds_per_squared_spacing = 5;
/// Of an edge, the least that each of its cores keeps.
constexpr double least_share = 0.1;

class CrackSmoother {
 public:
  CrackSmoother(ScoredMesh& scored, const std::vector<Vec3d>& vertices)
      : joints_(scored.joints),
        walls_(std::span(scored.walls).first(scored.first_stitch)),
        vertices_(vertices),
        is_on_rim_(joints_.size()) {
    for (int joint = 0; joint < std::ssize(joints_); ++joint) {
      if (joints_[joint].is_boundary_face()) {
        rim_faces_.push_back(joint);
        for (const int edge : parts_of(joint)) is_on_rim_[edge] = true;
      } else if (joints_[joint].simplex.size() > 2) {
        (joints_[joint].simplex.size() == 3 ? inner_faces_ : centers_).push_back(joint);
      }
    }
  }

  /// An edge's joint goes to where the edge is crossed by the straight path between the joints of its two
  /// faces, were those unfolded into a plane (figure 3.14).
  void smooth_rims(int rounds) {
    std::vector<std::array<double, 2>> sums(joints_.size());
    const auto for_each_side = [&](const auto& visit) {
      for (const int face : rim_faces_) {
        for (const int edge : parts_of(face)) visit(joints_[face].place, edge, sums[edge]);
      }
    };
    for (int round = 0; round < rounds; ++round) {
      for_each_side([](const Vec3d&, int, auto& sum) { sum = {}; });
      for_each_side([&](const Vec3d& place, int edge, auto& sum) {
        const auto [start, along] = line_of(edge);
        const double weight = 1 / length(cross(place - start, along));
        sum = {sum[0] + weight * dot(place - start, along) / dot(along, along), sum[1] + weight};
      });
      for_each_side([&](const Vec3d&, int edge, const auto& sum) { slide(edge, sum[0] / sum[1]); });
      average(rim_faces_);
    }
  }

  /// An edge's joint goes to where the edge meets the mean plane of the ring around it. The paper takes the
  /// ring's mean, which flattens small pieces to nothing.
  void smooth_faces(int rounds) {
    struct Ring {
      Vec3d normal{}, total{};
      int count = 0;
    };
    std::vector<Ring> rings;
    for (int round = 0; round < rounds; ++round) {
      average(inner_faces_);
      average(centers_);
      rings.assign(joints_.size(), {});
      for (const Wall& wall : walls_) {
        const auto [edge, first, second] = wall.joints;
        const Vec3d a = joints_[first].place - joints_[edge].place,
                    b = joints_[second].place - joints_[edge].place;
        Ring& ring = rings[edge];
        const double side = wall.cores[0] < wall.cores[1] ? 1 : -1;
        ring = {ring.normal + side * cross(a, b), ring.total + a + b, ring.count + 2};
      }
      for (int edge = 0; edge < std::ssize(joints_); ++edge) {
        const Ring& ring = rings[edge];
        if (ring.count == 0 || is_on_rim_[edge]) continue;
        const auto [start, along] = line_of(edge);
        const Vec3d mean = joints_[edge].place - start + (1.0 / ring.count) * ring.total;
        slide(edge, dot(ring.normal, mean) / dot(ring.normal, along));
      }
    }
    average(inner_faces_);
    average(centers_);
  }

 private:
  std::span<const int> parts_of(int joint) const {
    const std::array<int, 4>& parts = joints_[joint].parts;
    return {parts.begin(), std::ranges::find(parts, -1)};
  }

  /// One end of an edge, and the way from there to the other.
  std::array<Vec3d, 2> line_of(int edge) const {
    const std::span<const int> ends = joints_[edge].simplex.vertices();
    return {vertices_[ends[0]], vertices_[ends[1]] - vertices_[ends[0]]};
  }

  /// Faces with no area give a share that is not a number.
  void slide(int edge, double share) {
    const auto [start, along] = line_of(edge);
    if (std::isfinite(share))
      joints_[edge].place = start + clamp(share, least_share, 1 - least_share) * along;
  }

  /// A joint with one part is where a crack ends, and stays.
  void average(const std::vector<int>& joints) {
    for (const int joint : joints) {
      const std::span<const int> parts = parts_of(joint);
      Vec3d total{};
      for (const int part : parts) total = total + joints_[part].place;
      if (parts.size() > 1) joints_[joint].place = (1.0 / double(parts.size())) * total;
    }
  }

  std::vector<Joint>& joints_;
  std::span<const Wall> walls_;
  const std::vector<Vec3d>& vertices_;
  std::vector<bool> is_on_rim_;  ///< per joint of an edge
  std::vector<int> rim_faces_, inner_faces_, centers_;
};

}  // namespace

void smooth_cracks(ScoredMesh& scored, const std::vector<Vec3d>& vertices, double reach) {
  const int rounds = int(std::ceil(rounds_per_squared_spacing * square(reach)));
  if (rounds == 0) return;
  CrackSmoother smoother(scored, vertices);
  smoother.smooth_rims(rounds);
  smoother.smooth_faces(rounds);
}

}  // namespace pliant::surface
