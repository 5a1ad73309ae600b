#include "geometry/cut_cell.hpp"

#include <algorithm>
#include <utility>

namespace pliant {
namespace {

/// Of a box's size. It is well above what single precision leaves of a mesh's flat faces.
constexpr double coverage_inset = 1e-4;
/// Of a voxel. It keeps the spread of a lone probe positive definite.
constexpr double probe_size = 0.01;

/// How the probes move from one voxel to the next: the fractions of the roots of primes. Probes at the same
/// place in each would all err alike along a flat face.
constexpr Mat3d probe_drift{{0.41421356, 0.64575131, 0.79583152},
                            {0.73205081, 0.31662479, 0.35889894},
                            {0.23606798, 0.60555128, 0.12310563}};

class CellProber {
 public:
  CellProber(const ShapeInside& solid, const Bounds& cell, const CellProbing& probing)
      : solid_(solid),
        origin_(cell.min),
        step_((1.0 / probing.side) * extent(cell)),
        side_(probing.side),
        probes_(probing.probes),
        voxels_(side_ * side_ * side_) {}

  CutCell run() {
    split({0, 0, 0}, side_);
    CutCell cell;
    for (const auto& [place, matter] : finds_) {
      if (at(place).piece == unnumbered) {
        flood(place, static_cast<std::int16_t>(cell.pieces.size()));
        cell.pieces.emplace_back();
      }
      Piece& piece = cell.pieces[at(place).piece];
      piece = combined(piece, matter);
    }
    cell.faces.reserve(6 * side_ * side_);
    for (int face = 0; face < 6; ++face) {
      for (int index = 0; index < side_ * side_; ++index) {
        Vec3i place{};
        place[face / 2] = face % 2 * (side_ - 1);
        place[(face / 2 + 1) % 3] = index % side_;
        place[(face / 2 + 2) % 3] = index / side_;
        cell.faces.push_back(at(place));
      }
    }
    return cell;
  }

 private:
  static constexpr std::int16_t unnumbered = -2;

  CutCell::Voxel& at(const Vec3i& place) { return voxels_[(place.z * side_ + place.y) * side_ + place.x]; }

  void split(const Vec3i& first, int count) {
    const int half = count / 2;
    for (int child = 0; child < 8; ++child)
      visit(first + half * Vec3i{child % 2, child / 2 % 2, child / 4}, half);
  }

  void visit(const Vec3i& first, int count) {
    const Vec3d low = origin_ + times(cast<double>(first), step_);
    const Bounds box{low, low + double(count) * step_};
    const Coverage coverage = inner_coverage(solid_, box);
    if (coverage == Coverage::outside) return;
    if (coverage == Coverage::partial && count > 1) return split(first, count);
    const Piece matter =
        coverage == Coverage::inside ? box_piece(middle(box), extent(box)) : probe(middle(box));
    finds_.emplace_back(first, matter);
    for (int row = 0; row < count * count; ++row) {
      std::fill_n(&at(first + Vec3i{0, row % count, row / count}), count,
                  CutCell::Voxel{unnumbered, matter.volume > 0});
    }
  }

  Piece probe(const Vec3d& center) const {
    const Vec3d outward{sign_of(center.x), sign_of(center.y), sign_of(center.z)};
    const Vec3d start = probe_drift * abs(Vec3d{center.x / step_.x, center.y / step_.y, center.z / step_.z});
    const Vec3d stride{1.0 / probes_, 0.61803399, 0.41421356};
    Piece matter, hit = box_piece({}, probe_size * step_);
    hit.volume = step_.x * step_.y * step_.z / probes_;
    for (int index = 0; index < probes_; ++index) {
      Vec3d offset = start + double(index) * stride;
      for (int axis = 0; axis < 3; ++axis) offset[axis] -= std::floor(offset[axis]) + 0.5;
      hit.centroid = center + times(times(outward, offset), step_);
      if (solid_.contains(hit.centroid)) matter = combined(matter, hit);
    }
    return matter;
  }

  void flood(const Vec3i& seed, std::int16_t piece) {
    at(seed).piece = piece;
    for (std::vector<Vec3i> stack{seed}; !stack.empty();) {
      const Vec3i place = stack.back();
      stack.pop_back();
      for (const Vec3i& step : {Vec3i{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}) {
        const Vec3i next = place + step;
        if (smallest(next) < 0 || largest(next) == side_ || at(next).piece != unnumbered) continue;
        at(next).piece = piece;
        stack.push_back(next);
      }
    }
  }

  const ShapeInside& solid_;
  Vec3d origin_, step_;
  int side_, probes_;
  std::vector<CutCell::Voxel> voxels_;
  std::vector<std::pair<Vec3i, Piece>>
      finds_;  ///< the matter of each block that is not outside, by its corner
};

}  // namespace

Coverage inner_coverage(const ShapeInside& solid, const Bounds& box) {
  const Vec3d inset = splat(coverage_inset * smallest(extent(box)));
  return solid.coverage({box.min + inset, box.max - inset});
}

CutCell probe_cell(const ShapeInside& solid, const Bounds& cell, const CellProbing& probing) {
  return CellProber(solid, cell, probing).run();
}

}  // namespace pliant
