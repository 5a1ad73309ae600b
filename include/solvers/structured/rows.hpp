#pragma once

// How vertices and elements lie in device memory. An element is a row of lanes, and writes a load for each of
// its corners. Each vertex then sums its own in a fixed order.

#include "solvers/buffers.hpp"
#include "solvers/contact/features.hpp"
#include "solvers/fixed_point.hpp"
#include "solvers/structured/mesh.hpp"

namespace pliant::structured {

template <class Executor>
struct VertexView {
  SpanOf<Executor, MeshBody> bodies;
  SpanOf<Executor, std::uint32_t> body;
  SpanOf<Executor, std::int32_t> grip;  ///< the party's own, or -1
  SpanOf<Executor, Vec3d> position;
  SpanOf<Executor, Vec4f> velocity;  ///< and one over the mass
  SpanOf<Executor, Vec4f> place;     ///< `lead` ahead, in fixed point; and 1, or 0 once it is removed
  SpanOf<Executor, Vec4f> force;     ///< of its elements; and their stiffness
  SpanOf<Executor, Vec4f> loads;
  SpanOf<Executor, std::uint32_t> load_starts, load_indices;

  PLIANT_INLINE std::size_t count() const { return position.size(); }

  PLIANT_INLINE Vec4f total_load(std::size_t v) const {
    Vec4f total{};
    for (std::uint32_t k = load_starts[v], end = load_starts[v + 1]; k < end; ++k) {
      const Vec4f load = loads[load_indices[k]];
      total = {total.xyz + load.xyz, total.w + load.w};
    }
    return total;
  }

  PLIANT_INLINE Vec3f place_of(std::size_t v, const Vec3d& at, const Vec3f& moving) const {
    const MeshBody& own = bodies[body[v]];
    return to_fixed(own.sizes_per_metre * (at - own.center + cast<double>(own.lead * moving)));
  }
};

template <template <class> class Rest>
inline constexpr int numbers_in = sizeof(Rest<float>) / sizeof(float);

template <class T, int Count>
struct Numbers {
  T values[Count];
};

/// Each body's elements fill whole slices. The spare rows repeat its last, and no vertex sums their loads.
template <class Executor, template <class> class Rest, int Corners>
struct RowView {
  SpanOf<Executor, std::uint32_t> corners;  ///< all rows' first, then all rows' second, and so on
  SpanOf<Executor, std::uint32_t> slice_bodies;
  Columns<SpanOf<Executor, float>, numbers_in<Rest>> rests;
  SpanOf<Executor, Vec4f> loads;  ///< as `corners`

  PLIANT_INLINE std::size_t rows() const { return corners.size() / Corners; }
  PLIANT_INLINE std::uint32_t body(std::size_t row) const { return slice_bodies[row / slice_rows]; }

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE Rest<T> rest(const Lanes& lanes) const {
    Numbers<T, numbers_in<Rest>> numbers;
    PLIANT_UNROLL
    for (int k = 0; k < numbers_in<Rest>; ++k) numbers.values[k] = rests.number(lanes, k);
    return std::bit_cast<Rest<T>>(numbers);
  }

  template <class Lanes>
  PLIANT_INLINE Vec4<RealOf<Lanes>> gather(const Lanes& lanes, const SpanOf<Executor, Vec4f>& values,
                                           int corner) const {
    return lanes.gather(values, corners, corner * rows() + lanes.row);
  }

  /// The edges from corner 0 to the next `Count`, times `scale`. Returns 1 if all those corners are there.
  template <int Count, class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE T edges(const Lanes& lanes, const SpanOf<Executor, Vec4f>& places, float scale,
                        Mat3<T>& result) const {
    const Vec4<T> first = gather(lanes, places, 0);
    T whole = first.w;
    PLIANT_UNROLL
    for (int k = 0; k < Count; ++k) {
      const Vec4<T> other = gather(lanes, places, k + 1);
      result.column(k) = T(scale) * fixed_offset(lanes, first, other);
      whole = whole * other.w;
    }
    return whole;
  }

  template <class Lanes, class T>
  PLIANT_INLINE void put(const Lanes& lanes, int corner, const T& whole, const Vec3<T>& force,
                         const T& stiffness) const {
    const auto counts = whole > T(0);
    lanes.store(loads, corner * rows() + lanes.row,
                Vec4<T>{select(counts, force, splat(T(0))), select(counts, stiffness, T(0))});
  }
};

/// The vertex of each load that counts, and its index.
struct LoadPlan {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> entries;
  std::size_t size = 0;
};

template <class Executor, template <class> class Rest, int Corners>
class Rows {
 public:
  Rows(Executor& executor, const std::vector<Piece<Rest<double>, Corners>>& pieces, LoadPlan& plan)
      : first_load_(plan.size) {
    for (std::uint32_t e = 0; e < pieces.size(); ++e) {
      rows_of_elements.push_back(std::uint32_t(elements.size()));
      elements.push_back(e);
      if (e + 1 == pieces.size() || pieces[e + 1].body != pieces[e].body)
        elements.resize(whole_slices(elements.size()), e);
    }
    const std::size_t rows = elements.size();
    std::vector<std::uint32_t> corners(Corners * rows), slice_bodies(rows / slice_rows);
    std::vector<float> rests(numbers_in<Rest> * rows);
    for (std::size_t row = 0; row < rows; ++row) {
      const auto& piece = pieces[elements[row]];
      slice_bodies[row / slice_rows] = piece.body;
      const auto numbers = std::bit_cast<Numbers<double, numbers_in<Rest>>>(piece.rest);
      for (int k = 0; k < numbers_in<Rest>; ++k)
        rests[HostColumns<numbers_in<Rest>>::index(row, k)] = float(numbers.values[k]);
      for (std::size_t k = 0; k < Corners; ++k) {
        corners[k * rows + row] = piece.corners[k];
        if (rows_of_elements[elements[row]] == row)
          plan.entries.emplace_back(piece.corners[k], first_load_ + k * rows + row);
      }
    }
    plan.size += corners.size();
    upload_all(executor, corners_, corners);
    upload_all(executor, slice_bodies_, slice_bodies);
    upload_all(executor, rests_, rests);
  }

  std::size_t size() const { return elements.size(); }

  RowView<Executor, Rest, Corners> view(const VertexView<Executor>& vertices) const {
    return {corners_.span(),
            slice_bodies_.span(),
            {rests_.span()},
            vertices.loads.subspan(first_load_, corners_.size())};
  }

  std::vector<std::uint32_t> elements, rows_of_elements;

 private:
  std::size_t first_load_;
  BufferOf<Executor, std::uint32_t> corners_, slice_bodies_;
  BufferOf<Executor, float> rests_;
};

}  // namespace pliant::structured
