#pragma once

// Linear blend skinning (Choi 2014, section 4). Particle i rests at c_i, is now at p_i, and has the linear
// map F_i. The usual blend takes a rest point X to Σ w_i (p_i + F_i (X - c_i)). Under bending or twisting
// each term overshoots by the square of X - c_i, which dimples the surface between particles. So each step
// from c_i to X is taken with the mean of F_i and the blended map, as in the trapezoidal rule. With c = Σ w_i
// c_i,
//
//   x = Σ w_i (p_i - F_i c_i / 2 + F_i (X - c / 2)),
//
// which is again a blend of affine maps, applied to the point X - c / 2. It is exact for any affine motion.
//
// The 16 rows of a slice are neighbours in one fragment. They share a list of particles, with a weight of
// zero where a row does not follow one, so nothing is gathered. The kernel divides by the sum of the weights,
// so a broken link only shortens some lists.

#include <span>
#include <vector>

#include "solvers/buffers.hpp"
#include "solvers/lanes.hpp"

namespace pliant::shape_matching {

/// A particle's part in the blend, of positions or of velocities.
struct alignas(16) SkinMap {
  Mat3f gradient;
  Vec3f shift;
  Vec3f half_center;
};

struct SkinMaps {
  Vec3f origin{};  ///< added after the blend, so that a body far away is rounded only once
  std::vector<SkinMap> of_particle;

  /// The particle that rests at `center` has `value` there, and `gradient` around it.
  void set(std::size_t particle, const Vec3d& center, const Vec3d& value, const Mat3d& gradient) {
    const Vec3d shift = value - cast<double>(origin) - gradient * (0.5 * center);
    of_particle[particle] = {cast<float>(gradient), cast<float>(shift), cast<float>(0.5 * center)};
  }
};

/// The kernel waits for memory more than it computes, so a weight is the square of a byte. A row's must not
/// all be zero.
struct SkinTerm {
  std::uint32_t particle;
  std::uint8_t roots[slice_rows];  ///< of the weights
};

/// Each lane's byte as a number. A back end with wider lanes has its own.
PLIANT_INLINE float load_bytes(const OneLane& /*lanes*/, const std::uint8_t* bytes) { return *bytes; }

struct SkinSlice {
  std::uint32_t first_term, terms;
  std::uint32_t is_shown;  ///< or else it is passed over
};

/// How rows follow particles. Rest places are measured from somewhere near the body.
struct SkinTables {
  std::vector<float> points;  ///< at rest, as three Columns
  std::vector<SkinTerm> terms;
  std::vector<SkinSlice> slices;
};

/// A row's vector among three Columns on the host.
inline Vec3f vector_in_row(std::span<const float> columns, std::size_t row) {
  using Layout = Columns<float*, 3>;
  return {columns[Layout::index(row, 0)], columns[Layout::index(row, 1)], columns[Layout::index(row, 2)]};
}

template <class Executor>
struct BlendMaps {
  Columns<SpanOf<Executor, float>, 3> points, results;
  SpanOf<Executor, SkinTerm> terms;
  SpanOf<Executor, SkinSlice> slices;
  SpanOf<Executor, SkinMap> maps;
  Vec3f origin;

  template <class Lanes>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    using Real = RealOf<Lanes>;
    const SkinSlice& slice = slices[lanes.row / slice_rows];
    if (slice.is_shown == 0) return;
    const auto weight_of = [&](const SkinTerm& term) {
      return square(load_bytes(lanes, term.roots + lanes.row % slice_rows));
    };
    // In one pass, the sums would not fit in the registers of AVX2.
    Real total(0);
    Vec3<Real> half_center = splat(total), blend = half_center;
    for (std::size_t k = slice.first_term; k < slice.first_term + slice.terms; ++k) {
      const Real weight = weight_of(terms[k]);
      total = total + weight;
      half_center = half_center + weight * cast<Real>(maps[terms[k].particle].half_center);
    }
    const Real share = Real(1) / total;
    const Vec3<Real> point = points.vector(lanes, 0) - share * half_center;
    for (std::size_t k = slice.first_term; k < slice.first_term + slice.terms; ++k) {
      const SkinMap& map = maps[terms[k].particle];
      const Mat3<Real> gradient = cast<Real>(map.gradient);
      blend = blend + weight_of(terms[k]) * (cast<Real>(map.shift) + point.x * gradient.x +
                                             point.y * gradient.y + point.z * gradient.z);
    }
    results.put(lanes, 0, share * blend + cast<Real>(origin));
  }
};

/// Scattered elements on their way to a device, in one copy.
template <class Executor, class T>
struct PendingEdits {
  struct Edit {
    std::uint32_t index;
    T value;
  };
  std::vector<Edit> list;
  BufferOf<Executor, Edit> staged;

  void apply(Executor& executor, SpanOf<Executor, T> target) {
    upload_all(executor, staged, list);
    list.clear();
    const auto edits = staged.span();
    executor.for_each(edits.size(),
                      [=] PLIANT_LAMBDA(std::size_t i) { target.store(edits[i].index, edits[i].value); });
  }
};

/// One body's tables on a device.
template <class Executor>
class Skinning {
 public:
  Skinning(Executor& executor, const SkinTables& tables) {
    upload_all(executor, points_, tables.points);
    upload_all(executor, terms_, tables.terms);
    upload_all(executor, slices_, tables.slices);
  }

  /// Takes over the slices that have changed, each named once, and their terms.
  void refresh(Executor& executor, const SkinTables& tables, std::span<const std::uint32_t> changed) {
    for (const std::uint32_t index : changed) {
      const SkinSlice& slice = tables.slices[index];
      slice_edits_.list.push_back({index, slice});
      for (std::uint32_t term = slice.first_term; term < slice.first_term + slice.terms; ++term)
        term_edits_.list.push_back({term, tables.terms[term]});
    }
    slice_edits_.apply(executor, slices_.span());
    term_edits_.apply(executor, terms_.span());
  }

  /// Writes the rows that are shown into three Columns. The others are zero.
  void blend(Executor& executor, const SkinMaps& maps, BufferOf<Executor, float>& results) {
    if (results.size() != points_.size()) {
      results.reset(points_.size());
      fill(executor, results.span(), 0.0F);
    }
    upload_all(executor, maps_, maps.of_particle);
    executor.for_lanes(slice_rows * slices_.size(), BlendMaps<Executor>{{points_.span()},
                                                                        {results.span()},

                                                                        terms_.span(),
                                                                        slices_.span(),
                                                                        maps_.span(),
                                                                        maps.origin});
  }

 private:
  BufferOf<Executor, float> points_;
  BufferOf<Executor, SkinTerm> terms_;
  BufferOf<Executor, SkinSlice> slices_;
  BufferOf<Executor, SkinMap> maps_;
  PendingEdits<Executor, SkinSlice> slice_edits_;
  PendingEdits<Executor, SkinTerm> term_edits_;
};

}  // namespace pliant::shape_matching
